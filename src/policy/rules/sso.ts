import { type Caller, requireUnlimited } from '../decisions/callers';
import { CttmError } from '../../base/errors';
import type { SsoFact } from '../facts/facts';
import { sameName, tenantOf } from '../facts/names';
import { existingName, existingTenant } from '../facts/view';
import type { Context } from './context';

/** Whoever chooses the provider can become any of the tenant's users. */
const DOING = 'change how users sign in';

export function setSso({ draft, moment }: Context, sso: SsoFact, caller: Caller | 'operator'): void {
  requireUnlimited(draft, caller, DOING, moment);
  const tenant = existingTenant(draft, sso.tenant).name;
  const roleRules = sso.roleRules.map((rule) => {
    if (sameName(tenantOf(rule.role), tenant)) return { ...rule, role: existingName(draft, rule.role).name };
    throw new CttmError(
      'forbidden',
      `${rule.role} belongs to ${tenantOf(rule.role)}. A rule can name only a role of ${tenant}, which may inherit it under a trust.`,
    );
  });
  draft.put({ ...sso, tenant, roleRules });
}

export function removeSso({ draft, moment }: Context, tenant: string, caller: Caller | 'operator'): void {
  requireUnlimited(draft, caller, DOING, moment);
  draft.delete({ kind: 'sso', tenant: existingTenant(draft, tenant).name });
}
