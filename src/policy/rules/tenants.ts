import { type Caller, callerHolds, requireUnlimited } from '../decisions/callers';
import { CttmError } from '../../base/errors';
import type { TenantFact } from '../facts/facts';
import { ADMIN_PERMISSIONS, ADMIN_ROLE, fold, fullName, sameName, tenantOf } from '../facts/names';
import { tombstonesBy } from '../facts/provisioned';
import { existingName, existingTenant } from '../facts/view';
import type { Work } from '../../base/work';
import type { Context } from './context';
import { grant } from './grants';
import { createName, eraseName } from './names';
import { setRedirectUris } from './redirect-uris';
import { scopeEntriesOf } from '../facts/scopes';

export function createTenant({ draft, revision }: Context, name: string): void {
  const existing = draft.tenant(name);
  if (existing)
    throw new CttmError('conflict', `The tenant ${existing.name} exists already. Choose another name.`, {
      reason: 'tenant_exists',
    });
  draft.delete({ kind: 'retired', name: fold(name) });
  draft.put({ kind: 'tenant', name, born: revision, requireConsent: false });

  const admin = fullName('role', ADMIN_ROLE, name);
  draft.put({ kind: 'role', name: admin });
  for (const local of ADMIN_PERMISSIONS) {
    const permission = fullName('permission', local, name);
    draft.put({ kind: 'permission', name: permission });
    draft.put({ kind: 'grant', what: permission, to: admin, issuer: name });
  }
}

/** Makes a user an admin. One of the tenant's own is created if need be; any other must exist. */
export function* appointAdmin(context: Context, tenant: string, user: string, role?: string): Work<void> {
  if (sameName(tenantOf(user), tenant)) createName(context, tenant, user);
  yield* grant(context, tenant, { what: role ?? fullName('role', ADMIN_ROLE, tenant), to: user });
  const managing = fullName('permission', 'tenant.manage', tenant);
  if (role === undefined || (yield* callerHolds(context.draft, { user }, managing, context.moment))) return;
  throw new CttmError(
    'invalid',
    `${role} would not let ${user} manage ${tenant}. Let it inherit ${ADMIN_ROLE} in the catalog.`,
  );
}

/** Self-service: a user creates a tenant and becomes its admin. */
export function* foundTenant(context: Context, name: string, founder: Caller): Work<void> {
  const { draft, moment } = context;
  requireUnlimited(draft, founder, 'create a tenant', moment);
  const home = existingTenant(draft, tenantOf(existingName(draft, founder.user).name));
  if (draft.find({ kind: 'retired', name: fold(name) })) {
    throw new CttmError(
      'conflict',
      `A deleted tenant was called ${name}, and apps may still name it. Choose another name, or ask the operator.`,
      { reason: 'name_retired' },
    );
  }
  createTenant(context, name);
  // Tenants founded by a founded tenant's users share its sponsor, or the quota would bound nothing.
  draft.put({ ...existingTenant(draft, name), requireConsent: true, sponsor: home.sponsor ?? home.name });
  yield* appointAdmin(context, name, founder.user);
}

export function configureTenant(
  context: Context,
  name: string,
  settings: Partial<Pick<TenantFact, 'requireConsent' | 'redirectUris'>>,
): void {
  const [{ draft }, { requireConsent, redirectUris }] = [context, settings];
  if (redirectUris) setRedirectUris(context, name, redirectUris);
  if (requireConsent !== undefined) draft.put({ ...existingTenant(draft, name), requireConsent });
}

export function* deleteTenant(context: Context, name: string): Work<void> {
  const { draft } = context;
  const tenant = draft.tenant(name);
  if (!tenant) return draft.delete({ kind: 'tenant', name });
  for (const fact of draft.anchoredAt(tenant.name)) {
    draft.delete(fact);
    for (const entry of fact.kind === 'trust' ? scopeEntriesOf(draft, fact, tenant.name) : []) {
      draft.delete(entry);
      yield;
    }
    yield;
  }
  for (const tombstone of tombstonesBy(draft, tenant.name, 'all')) yield draft.delete(tombstone);
  // Users go last, so that no long list of members is read after its grants are already gone.
  for (const kind of ['role', 'permission', 'user'] as const) {
    for (const fact of draft.names(tenant.name, kind)) yield* eraseName(context, fact);
  }
  draft.delete(tenant);
  draft.put({ kind: 'retired', name: fold(tenant.name) });
}
