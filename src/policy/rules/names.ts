import { CttmError } from '../../base/errors';
import { isCatalogName } from '../facts/catalog';
import type { NameFact, SideFact } from '../facts/facts';
import { fullName, isReserved, kindOf, localOf, type NameKind, sameName, tenantOf } from '../facts/names';
import { resourceOf } from '../facts/provisioned';
import { grantsAt } from '../facts/view';
import { descriptionOf } from '../kinds/table';
import { collect, type Work } from '../../base/work';
import type { Context } from './context';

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

/** Deletes a name and every mention of it, so that a name created again starts with nothing. */
export function* eraseName({ draft }: Context, fact: NameFact): Work<void> {
  for (const grant of grantsAt(draft.stored, fact.name)) {
    draft.delete(grant);
    yield;
  }
  for (const mention of yield* collect(draft.anchoredAt(fact.name))) {
    const rest = descriptionOf(mention).withoutName(mention, fact.name) as SideFact | undefined;
    if (rest) draft.narrow(rest);
    else draft.delete(mention);
    yield;
  }
  draft.delete(fact);
  yield;
}
