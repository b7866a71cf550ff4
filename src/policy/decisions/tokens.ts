import { CttmError } from '../../base/errors';
import type { Lifetime, Moment } from '../../base/moment';
import type { Work } from '../../base/work';
import { isCatalogName } from '../facts/catalog';
import { TRUST_TYPES } from '../facts/facts';
import { requireUpgraded } from '../facts/format';
import { fullName, sameName, tenantOf } from '../facts/names';
import { answerTo, findTrust, stateOf } from '../facts/trusts';
import { existingName, existingTenant, type View } from '../facts/view';
import { type Caller, callerHolds, credentialOf, type TokenHolder } from './callers';
import { activeUser, holdingsOf, reaches } from './holdings';
import { asChecked } from './terms';

// How a token comes about, and who may learn of it. What it carries is for `credentialOf` to say.

export const TOKEN_LIFETIME_MS = 3_600_000;

export interface TokenRequest extends Pick<Lifetime, 'id' | 'epoch' | 'startedAt'> {
  tenant: string;
  signIn?: Lifetime;
}

/** Narrows a key or a sign-in to one tenant. A token is nobody here, so it cannot be traded for another. */
export function narrowToToken(view: View, source: Caller, request: TokenRequest, moment: Moment): TokenHolder {
  requireUpgraded(view, 'a token');
  const { signIn } = request;
  const hasSource = signIn ? !moment.hasEnded(signIn) : source.keyId !== undefined;
  if (!hasSource || !credentialOf(view, source, moment)) {
    throw new CttmError('forbidden', 'Only a current key or sign-in can be traded for a token.');
  }
  const [user, tenant] = [existingName(view, source.user), existingTenant(view, request.tenant)];
  const key = source.keyId === undefined ? undefined : view.find({ kind: 'key', id: source.keyId });
  const expiresAt = Math.min(moment.now + TOKEN_LIFETIME_MS, key?.expiresAt ?? Infinity, signIn?.expiresAt ?? Infinity);
  const token = { ...request, tenant: tenant.name, born: tenant.born, expiresAt };
  return { ...source, user: user.name, born: user.born, token };
}

/**
 * The same token for another hour, within its sign-in. It keeps its id and its start, so that what ends one of the
 * two ends both. There is none for a user who would now be asked, and has not agreed.
 */
export function prolongToken(
  view: View,
  holder: TokenHolder,
  hasAgreed: boolean,
  moment: Moment,
): TokenHolder | undefined {
  const { token, user } = holder;
  if (!token.signIn || !credentialOf(view, holder, moment, token.tenant)) return undefined;
  if (!hasAgreed && needsConsent(view, user, token.tenant, moment)) return undefined;
  const expiresAt = Math.min(moment.now + TOKEN_LIFETIME_MS, token.signIn.expiresAt);
  return expiresAt > token.expiresAt ? { ...holder, token: { ...token, expiresAt } } : undefined;
}

/**
 * Which of some catalog roles a caller holds at a tenant, by any chain. They come without the tenant. A
 * tenant's own role of the same name does not count, since others would take it for the catalog's.
 */
export function* catalogRolesAt(
  view: View,
  caller: Caller,
  tenant: string,
  listed: readonly string[],
  moment: Moment,
): Work<string[]> {
  const [credential, user] = [credentialOf(view, caller, moment, tenant), activeUser(view, caller.user)];
  const held: string[] = [];
  if (!credential || !user) return held;
  const circumstances = asChecked(view, user, moment);
  for (const local of listed) {
    const role = view.name(fullName('role', local, tenant))?.name;
    if (role === undefined || !isCatalogName(view, role)) continue;
    if (yield* reaches(view, user, role, circumstances, credential.roles)) held.push(local);
  }
  return held;
}

/** The tenants where a caller holds one of some catalog roles. A token finds no tenant but its own. */
export function* tenantsWithRoles(
  view: View,
  caller: Caller,
  listed: readonly string[],
  moment: Moment,
): Work<string[]> {
  const candidates = new Set(caller.token && [caller.token.tenant]);
  const credential = credentialOf(view, caller, moment);
  for (const name of credential ? yield* holdingsOf(view, caller.user, moment, credential.roles) : []) {
    candidates.add(tenantOf(name));
    yield;
  }
  const tenants: string[] = [];
  for (const tenant of candidates) {
    if ((yield* catalogRolesAt(view, caller, tenant, listed, moment)).length > 0) tenants.push(tenant);
    yield;
  }
  return tenants.sort();
}

/** Whether an asker holds `tenant.check` at one of some tenants, as it must to validate a token. No token does. */
export function* checksAtOneOf(
  view: View,
  asker: Caller | 'operator',
  tenants: readonly string[],
  moment: Moment,
): Work<boolean> {
  if (asker === 'operator') return true;
  for (const tenant of tenants) {
    if (yield* callerHolds(view, asker, fullName('permission', 'tenant.check', tenant), moment)) return true;
  }
  return false;
}

/** Whether a token is the asker's own: by a key of the same user, or by a token of that user at that tenant. */
export function ownsToken(view: View, asker: Caller, { user, token }: TokenHolder, moment: Moment): boolean {
  return sameName(asker.user, user) && credentialOf(view, asker, moment, token.tenant) !== undefined;
}

/** Whether a user must agree before being named to a tenant's app. A trust that only the other side wants is no leave. */
export function needsConsent(view: View, user: string, tenant: string, moment: Moment): boolean {
  const [home, other] = [view.tenant(tenantOf(user))?.name, view.tenant(tenant)?.name];
  if (home === undefined || other === undefined) return true;
  if (home === other) return false;
  return !TRUST_TYPES.some((type) => {
    const stated = findTrust(view, { trustor: home, trustee: other, type });
    const offered = findTrust(view, { trustor: other, trustee: home, type });
    const accepted = offered && answerTo(view, offered) === 'accepted' ? offered : undefined;
    return [stated, accepted].some((trust) => trust && stateOf(view, trust, moment) === 'live');
  });
}
