import type { ScimResourceFact, ScimTombstoneFact } from '../facts/facts';
import { resourcesBy, tombstonesBy } from '../facts/provisioned';
import type { Index } from '../facts/scim';
import type { View } from '../facts/view';
import type { Person } from './sign-in';

// What SCIM has said of a person who signs in.

/** The User whose `externalId` is the person's stable id, or else whose `userName` is the subject in any case. */
export function resourceFor(view: View, tenant: string, person: Person): ScimResourceFact | undefined {
  for (const id of person.externalIds) {
    const [only, another] = resourcesBy(view, tenant, 'User', 'externalId', id);
    if (only && !another) return only;
  }
  const [named] = resourcesBy(view, tenant, 'User', 'userName', person.subject);
  return named;
}

/** SCIM ignores the case of a `userName`, but an exact subject in another case may be another person. */
export function isSurely({ attributes }: ScimResourceFact, { subject, isExact, externalIds }: Person): boolean {
  return !isExact || attributes.userName === subject || externalIds.some((id) => id === attributes.externalId);
}

function firstTombstone(view: View, tenant: string, index: Index, values: string[]): ScimTombstoneFact | undefined {
  for (const value of values) for (const tombstone of tombstonesBy(view, tenant, index, value)) return tombstone;
  return undefined;
}

/** The tombstone of this very person, whatever they are called now. */
export function tombstoneByIds(view: View, tenant: string, person: Person): ScimTombstoneFact | undefined {
  return (
    firstTombstone(view, tenant, 'binding', person.stable.ids) ??
    firstTombstone(view, tenant, 'externalId', person.externalIds)
  );
}

/** Of a second user that SCIM had made for a person who is bound under an earlier address. */
export function tombstoneOfTwin(view: View, tenant: string, subject: string): ScimTombstoneFact | undefined {
  for (const each of tombstonesBy(view, tenant, 'userName', subject)) if (each.bindings.length === 0) return each;
  return undefined;
}

export function tombstoneByName(
  view: View,
  tenant: string,
  subject: string,
  user: string,
): ScimTombstoneFact | undefined {
  return firstTombstone(view, tenant, 'userName', [subject]) ?? firstTombstone(view, tenant, 'name', [user]);
}
