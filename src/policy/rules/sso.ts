import { type Caller, requireUnlimited } from '../decisions/callers';
import { CttmError } from '../../base/errors';
import type { Work } from '../../base/work';
import type { GrantFact, SsoFact } from '../facts/facts';
import { isEveryone, sameName, tenantOf } from '../facts/names';
import { existingName, existingTenant, grantsGiving } from '../facts/view';
import type { Context } from './context';
import { dropAttributes } from './provided-attributes';

/** Whoever chooses the provider can become any of the tenant's users. */
const DOING = 'change how users sign in';

function* madeByRule(grants: Iterable<GrantFact>): Work<GrantFact[]> {
  const memberships: GrantFact[] = [];
  for (const grant of grants) {
    if (grant.byRule) memberships.push(grant);
    yield;
  }
  return memberships;
}

/** Those who have left never sign in again, so what new settings take away must go now. */
function* narrowMemberships({ draft, moment }: Context, before: SsoFact | undefined, after: SsoFact): Work<void> {
  const ruled = new Set(after.roleRules.map((rule) => rule.role));
  for (const role of new Set(before?.roleRules.map((rule) => rule.role))) {
    if (!ruled.has(role))
      for (const membership of yield* madeByRule(draft.grantsOf(role, 'user'))) yield draft.delete(membership);
  }
  if (after.lapseAfterMs === undefined || after.lapseAfterMs >= (before?.lapseAfterMs ?? Infinity)) return;
  const expiresAt = moment.now + after.lapseAfterMs;
  for (const role of draft.names(after.tenant, 'role')) {
    for (const membership of yield* madeByRule(grantsGiving(draft, role.name))) {
      if ((membership.expiresAt ?? Infinity) > expiresAt) draft.put({ ...membership, expiresAt });
      yield;
    }
    yield;
  }
}

export function* setSso(context: Context, sso: SsoFact, caller: Caller | 'operator'): Work<void> {
  const { draft, moment } = context;
  requireUnlimited(draft, caller, DOING, moment);
  const tenant = existingTenant(draft, sso.tenant).name;
  const roleRules = sso.roleRules.map((rule) => {
    if (isEveryone(rule.role))
      throw new CttmError('invalid', `Every user is in ${rule.role}. A rule cannot give it.`, {
        reason: 'reserved_name',
      });
    if (sameName(tenantOf(rule.role), tenant)) return { ...rule, role: existingName(draft, rule.role).name };
    throw new CttmError(
      'forbidden',
      `${rule.role} belongs to ${tenantOf(rule.role)}. A rule can name only a role of ${tenant}, which may inherit it under a trust.`,
      { reason: 'not_owner' },
    );
  });
  const [before, after] = [draft.find({ kind: 'sso', tenant }), { ...sso, tenant, roleRules }];
  draft.put(after);
  yield* narrowMemberships(context, before, after);
  yield* dropAttributes(context, before, after);
}

export function removeSso({ draft, moment }: Context, tenant: string, caller: Caller | 'operator'): void {
  requireUnlimited(draft, caller, DOING, moment);
  draft.delete({ kind: 'sso', tenant: existingTenant(draft, tenant).name });
}
