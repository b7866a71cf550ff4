import type { Where } from '../../base/events';
import type { Engine } from '../../engine/engine';
import { typeOf } from '../../policy/facts/resource-types';
import { credentialAmong } from '../callers/credentials';
import { callerOfCredential } from '../callers/identify';
import { rolesAt } from '../tokens/keystone';
import { renewToken } from '../tokens/renewal';
import { currentToken, type Issued } from '../tokens/tokens';

/** A request to a tenant's app, as its proxy tells of it. */
export interface Proxied {
  tenant: string;
  permission: string;
  /** Those in headers. A bad key or token there is nobody, whatever cookie came with it. */
  tokens: string[];
  /** The token in the cookie of the app at an origin. */
  cookie?: { token?: string; origin: string };
  where: Where;
}

export type ProxyVerdict =
  | { outcome: 'unauthenticated' }
  | { outcome: 'forbidden'; message: string; userInCookie?: string }
  | { outcome: 'allowed'; user: string; roles: string[]; newCookie?: Issued };

/** `listedRoles` are the catalog's roles that the app may be told of. */
export async function judgeProxied(engine: Engine, listedRoles: string[], proxied: Proxied): Promise<ProxyVerdict> {
  const { tenant, permission, tokens, cookie, where } = proxied;
  const credential = credentialAmong(tokens);
  const inCookie = credential === undefined && cookie ? await currentToken(engine, cookie.token, tenant) : undefined;
  const caller = inCookie?.holder ?? (await callerOfCredential(engine, credential, tenant));
  const allowed = caller !== undefined && (await engine.decide(caller, permission));
  engine.events.emit('decision', { user: caller?.user, permissions: [permission], allowed, ...where });
  if (!caller) return { outcome: 'unauthenticated' };
  if (!allowed) {
    const type = typeOf(engine.view, permission)?.name;
    const extent = type === undefined ? '' : ` for every ${type}, since a proxy passes no resource`;
    return { outcome: 'forbidden', message: `This needs ${permission}${extent}.`, userInCookie: inCookie?.holder.user };
  }

  const roles = listedRoles.length > 0 ? await rolesAt(engine, caller, tenant, listedRoles) : [];
  // The old cookie is still good, so a failure here turns nobody away.
  const renewed = cookie && inCookie && (await renewToken(engine, inCookie, cookie.origin).catch(engine.events.report));
  return { outcome: 'allowed', user: caller.user, roles, newCookie: renewed || undefined };
}
