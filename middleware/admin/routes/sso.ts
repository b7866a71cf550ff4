import { z } from 'zod';
import { ssoChange, ssoOf, ssoRemoval } from '../../../src/authority/sso/settings';
import { failureByReference, lastSignIn, recentFailures } from '../../../src/authority/sso/diagnostics';
import { summaryOf } from '../../../src/authority/sso/summary';
import { serviceUrls } from '../../../src/federation/urls';
import { CttmError, quote } from '../../../src/base/errors';
import type { TenantFact } from '../../../src/policy/facts/facts';
import { existingTenant } from '../../../src/policy/facts/view';
import { inOneStep } from '../../../src/base/work';
import { baseUrlOf } from '../../sso/options';
import { type Call, type Route, route } from '../route';
import { changed, count, preview } from '../schemas/answers';
import { diagnostics, failure, ssoBody, ssoSummary, warnings } from '../schemas/sso';

const path = '/tenants/:tenant/sso';

/** The very tenant whose records the caller may read, and not a namesake. */
const tenantOf = ({ read, tenant }: Call): Promise<TenantFact> =>
  read((view) => inOneStep(() => existingTenant(view, tenant)));

export const ssoRoutes: Route[] = [
  route({
    id: 'getSso',
    summary: 'The sign-in settings, without secrets, and what to enter at the identity provider',
    method: 'GET',
    path,
    response: ssoSummary,
    async handle({ engine, read, tenant }) {
      const sso = await read((view) => inOneStep(() => ssoOf(view, tenant)));
      const baseUrl = baseUrlOf(engine);
      const urls = baseUrl === undefined ? undefined : serviceUrls(baseUrl, tenant);
      return { urls, ...summaryOf(sso, engine.settings.sso, engine.settings.now()) };
    },
  }),
  route({
    id: 'configureSso',
    summary: 'Set the identity provider and the role rules, in place of any before',
    method: 'PUT',
    path,
    body: ssoBody,
    response: z.union([z.strictObject({ revision: count, warnings }), preview.extend({ warnings })]),
    async handle({ engine, acting, tenant, body, change }) {
      const { request, warnings: warningsOf } = ssoChange(engine, acting, tenant, body);
      return { ...(await change(request.action, request.plan)), warnings: warningsOf() };
    },
  }),
  route({
    id: 'removeSso',
    summary: 'Stop new sign-ins. Users, memberships and sessions stay',
    method: 'DELETE',
    path,
    response: changed,
    handle({ acting, tenant, change }) {
      const { action, plan } = ssoRemoval(acting, tenant);
      return change(action, plan);
    },
  }),
  route({
    id: 'getSsoDiagnostics',
    summary: 'The newest failed sign-ins, and the attributes of the last that succeeded',
    method: 'GET',
    path: `${path}/diagnostics`,
    response: diagnostics,
    async handle(call) {
      const [{ engine }, tenant] = [call, await tenantOf(call)];
      return { failures: await recentFailures(engine, tenant), lastSignIn: await lastSignIn(engine, tenant) };
    },
  }),
  route({
    id: 'getSsoFailure',
    summary: 'The cause of a failed sign-in, by the reference that the person was shown',
    method: 'GET',
    path: `${path}/failures/:reference`,
    params: { reference: z.string().meta({ examples: ['001-9F3C2B7A'] }) },
    response: failure,
    async handle(call) {
      const { reference } = call.params;
      const found = await failureByReference(call.engine, await tenantOf(call), reference);
      if (found) return found;
      throw new CttmError(
        'not_found',
        `No failure has the reference ${quote(reference)}. Check the spelling. Only the last week's are kept.`,
      );
    },
  }),
];
