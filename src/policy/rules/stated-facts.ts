import { CttmError } from '../../base/errors';
import type { Part, StatedName } from './statement';
import { isCatalogName } from '../facts/catalog';
import { existingName, existingTenant } from '../facts/view';
import type { Context } from './context';
import { createName } from './names';
import { configureTenant, createTenant } from './tenants';
import { updateUser } from './users';

// What is already as stated is left alone, also where the rules would no longer let it be made.

export function stateTenant(context: Context, { tenant, requireConsent, redirectUris, sponsor }: Part): void {
  const { draft } = context;
  if (!draft.tenant(tenant)) createTenant(context, tenant);
  configureTenant(context, tenant, { requireConsent, redirectUris });
  if (sponsor === undefined) return;
  draft.put({ ...existingTenant(draft, tenant), sponsor: draft.tenant(sponsor)?.name ?? sponsor });
}

/** A tenant has such a role only from before the catalog did, so only the operator can bring one back. */
function stateOwnRole({ draft }: Context, name: string, byOperator: boolean): void {
  const role = existingName(draft, name);
  if (!isCatalogName(draft, role.name)) return;
  if (!byOperator)
    throw new CttmError('forbidden', `${role.name} is the catalog's. Remove own, or use another name.`, {
      reason: 'catalog_owned',
    });
  draft.put({ kind: 'role', name: role.name });
}

/** What a file leaves out of a user stays. It may bind one who is not bound, but never loosens or moves a binding. */
export function stateName(context: Context, tenant: string, stated: StatedName, byOperator: boolean): void {
  const { name, subject, label, attributes, suspended } = stated;
  let fact = createName(context, tenant, name);
  if (stated.own) stateOwnRole(context, name, byOperator);
  if (label !== undefined || attributes || suspended !== undefined) {
    // Saying that a suspended user is suspended must not take the suspension over from provisioning.
    const isSoAlready = suspended === (fact.suspended !== undefined);
    updateUser(context, tenant, { user: name, label, attributes, suspended: isSoAlready ? undefined : suspended });
    fact = existingName(context.draft, name);
  }
  if (subject === undefined || subject === fact.subject) return;
  if (fact.subject !== undefined) {
    throw new CttmError(
      'conflict',
      `${fact.name} is bound to another subject at its identity provider. Remove subject here, or remove the user first.`,
      { reason: 'already_bound' },
    );
  }
  context.draft.put({ ...fact, subject });
}
