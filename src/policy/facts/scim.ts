import { caseless } from '../../base/case-folding';
import type { ScimResourceFact, ScimTombstoneFact, ScimType } from './facts';

// What SCIM keeps is found by index entries. Each is an anchor that ends in its tenant, as a name
// does, and holds a tab, as no name can.

/** `all` lists every fact of its type, and takes no value. */
export type Index = 'all' | 'userName' | 'displayName' | 'externalId' | 'email' | 'name' | 'binding';

export function indexEntry(tenant: string, type: ScimType | 'Tombstone', index: Index, value = ''): string {
  return `${type}\t${index}\t${index === 'externalId' || index === 'name' ? value : caseless(value)}@${tenant}`;
}

export function indexEntriesOf(fact: ScimResourceFact | ScimTombstoneFact): string[] {
  const entries = (type: ScimType | 'Tombstone', values: Partial<Record<Index, (string | undefined)[]>>): string[] =>
    Object.entries({ all: [''], ...values }).flatMap(([index, list]) =>
      list.flatMap((value) => (value === undefined ? [] : indexEntry(fact.tenant, type, index as Index, value))),
    );
  if (fact.kind === 'scimTombstone') {
    const { user, userName, externalId, bindings } = fact;
    return entries('Tombstone', { name: [user], userName: [userName], externalId: [externalId], binding: bindings });
  }
  const { userName, displayName, externalId, emails = [] } = fact.attributes;
  const name = [fact.name];
  return fact.type === 'Group'
    ? entries('Group', { name, displayName: [displayName], externalId: [externalId] })
    : entries('User', {
        name,
        userName: [userName],
        externalId: [externalId],
        email: emails.map(({ value }) => value),
      });
}
