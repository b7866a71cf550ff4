import { recordSignIn } from '../../src/authority/sso/diagnostics';
import { noteOverage } from '../../src/authority/sso/overages';
import type { Answer } from '../../src/authority/sso/pending';
import { beginSession } from '../../src/authority/sso/sessions';
import { signIn } from '../../src/authority/sso/sign-in';
import { leftGroupsOut } from '../../src/federation/identity';
import { providerIdOf } from '../../src/federation/settings';
import { countSuccess } from './attempts';
import { unmarkSignedOut } from './browser';
import { probeCookie } from './secure-cookie';
import { requireSession, startSession } from './session';
import type { TenantRequest } from './tenant-request';

/** Signs in the person whom a provider has vouched for, once their browser is known to be the right one. */
export async function finishSignIn(exchange: TenantRequest, answer: Answer): Promise<void> {
  const { site, req, res, tenant, sso } = exchange;
  const { engine } = site;
  requireSession(req);
  const { nameId, sessionIndex, idToken, attributes, sessionEndsAt = Infinity } = (exchange.vouched = answer.vouched);
  if (await probeCookie(exchange, answer)) return;
  const admitted = await signIn(engine, tenant.name, answer, site.quotas);

  const lifetimeMs = Math.max(1, Math.min(site.maxSessionAgeMs, sessionEndsAt - Date.now()));
  await startSession(engine, req, {
    ...(await beginSession(engine, exchange, admitted.user, answer.vouched, lifetimeMs)),
    born: admitted.born,
    revision: admitted.revision,
    logout: nameId && { providerId: providerIdOf(sso.settings), nameId, sessionIndex, idToken },
  });
  // The person is in, whether or not these are kept.
  await Promise.all([
    recordSignIn(engine, tenant, admitted, answer.vouched),
    noteOverage(engine, tenant, { name: admitted.user, born: admitted.born }, leftGroupsOut(new Map(attributes))),
    countSuccess(site, req, tenant),
  ]).catch(engine.events.report);
  unmarkSignedOut(site, req, res);
  res.redirect(302, answer.returnTo);
}
