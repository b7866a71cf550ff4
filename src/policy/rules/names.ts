import { CttmError } from '../../base/errors';
import { isCatalogName } from '../facts/catalog';
import { anchorsOf, type NameFact, type SideFact } from '../facts/facts';
import {
  fullName,
  isOnResource,
  isReserved,
  kindOf,
  localOf,
  type NameKind,
  onResource,
  resourceIn,
  type ResourceRef,
  sameName,
  tenantOf,
  wholeOf,
} from '../facts/names';
import { resourceOf } from '../facts/provisioned';
import { grantsAt, grantsGiving } from '../facts/view';
import { descriptionOf } from '../kinds/table';
import { collect, type Work } from '../../base/work';
import type { Context } from './context';
import { existingType, hasResourceTypes } from '../facts/resource-types';

/** Refuses a name that the tenant is not free to use as it likes. */
export function requireOwnUnreserved(tenant: string, name: string): void {
  if (!sameName(tenantOf(name), tenant)) {
    throw new CttmError(
      'forbidden',
      `${name} belongs to ${tenantOf(name)}. Here ${tenant} can use only its own names.`,
      { reason: 'not_owner' },
    );
  }
  if (isReserved(name)) {
    throw new CttmError(
      'invalid',
      `${name} is reserved. Use a role or permission whose name does not start with "tenant.".`,
      { reason: 'reserved_name' },
    );
  }
}

export function createName({ draft, revision }: Context, tenant: string, name: string): NameFact {
  requireOwnUnreserved(tenant, name);
  if (isOnResource(name)) {
    throw new CttmError(
      'invalid',
      `Nobody creates ${name}. A role can be granted on any resource once ${wholeOf(name)} exists.`,
    );
  }
  const existing = draft.name(name);
  if (existing) return existing;
  const kind = kindOf(name) as NameKind;
  const fact: NameFact = { kind, name: fullName(kind, localOf(name), tenant) };
  if (kind === 'user') fact.born = revision;
  draft.put(fact);
  return fact;
}

/** Removing a user does not keep the person out, as an admin may think. */
export function warnOfReturn({ draft }: Context, { kind, name }: NameFact): void {
  if (kind !== 'user') return;
  const bySignIn = draft.find({ kind: 'sso', tenant: tenantOf(name) })?.settings.createUsers && 'at their next sign-in';
  const how = [bySignIn, resourceOf(draft, name) && 'by SCIM'].filter(Boolean).join(', or ');
  if (how) draft.warn(`The provider can bring ${name} back ${how}. To keep the person out, suspend the user instead.`);
}

export function* removeName(context: Context, tenant: string, name: string): Work<void> {
  requireOwnUnreserved(tenant, name);
  if (isOnResource(name)) {
    throw new CttmError('invalid', `${name} cannot be removed by itself. Revoke its grants, or use removeResource.`);
  }
  const fact = context.draft.name(name);
  if (fact && isCatalogName(context.draft, fact.name)) {
    throw new CttmError('forbidden', `${fact.name} is the catalog's, and only the operator can remove it.`, {
      reason: 'catalog_owned',
    });
  }
  if (fact) warnOfReturn(context, fact);
  if (fact) yield* eraseName(context, fact);
  else context.draft.hasMissedRemoval = true;
}

function* eraseMentions({ draft }: Context, name: string): Work<void> {
  for (const grant of grantsAt(draft.stored, name)) {
    draft.delete(grant);
    yield;
  }
  for (const mention of yield* collect(draft.anchoredAt(name))) {
    const rest = descriptionOf(mention).withoutName(mention, name) as SideFact | undefined;
    if (rest) draft.narrow(rest);
    else draft.delete(mention);
    yield;
  }
  yield;
}

/** Deletes every mention of a role on resources: of one type, or of all. */
export function* eraseOnResources(context: Context, role: string, type?: string): Work<void> {
  const { draft } = context;
  const names = new Set<string>();
  for (const { what } of draft.grantsOf(role, 'onResource')) {
    names.add(what);
    yield;
  }
  for (const mention of draft.anchoredAt(role)) {
    for (const name of anchorsOf(mention)) if (name !== role && wholeOf(name) === role) names.add(name);
    yield;
  }
  for (const name of names) {
    if (type === undefined || resourceIn(name)?.type === type) yield* eraseMentions(context, name);
  }
}

/** Deletes a name and every mention of it, so that a name created again starts with nothing. */
export function* eraseName(context: Context, fact: NameFact): Work<void> {
  if (fact.kind === 'role' && hasResourceTypes(context.draft)) yield* eraseOnResources(context, fact.name);
  yield* eraseMentions(context, fact.name);
  context.draft.delete(fact);
}

/** Deletes every mention of any of a tenant's roles on one resource. */
export function* removeResource(context: Context, tenant: string, { type, id }: ResourceRef): Work<void> {
  const { draft } = context;
  const resource = { type: existingType(draft, type).name, id };
  let wasMentioned = false;
  for (const { name } of draft.names(tenant, 'role')) {
    const role = onResource(name, resource);
    const [[grant], [mention]] = [grantsGiving(draft, role), draft.anchoredAt(role)];
    yield;
    if (!grant && !mention) continue;
    wasMentioned = true;
    yield* eraseMentions(context, role);
  }
  if (!wasMentioned) draft.hasMissedRemoval = true;
}
