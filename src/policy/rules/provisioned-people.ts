import type { ScimResourceFact, ScimTombstoneFact } from '../facts/facts';
import { resourcesBy, tombstonesBy } from '../facts/provisioned';
import type { Index } from '../facts/scim';
import type { View } from '../facts/view';
import type { Person } from './sign-in';

// What SCIM has said of a person who signs in.

/** The one User whose `externalId` is the person's stable id. */
export function resourceByIds(view: View, tenant: string, person: Person): ScimResourceFact | undefined {
  for (const id of person.externalIds) {
    const [only, another] = resourcesBy(view, tenant, 'User', 'externalId', id);
    if (only && !another) return only;
  }
  return undefined;
}

const hasIdOf = ({ attributes }: ScimResourceFact, { externalIds }: Person): boolean =>
  externalIds.some((id) => id === attributes.externalId);

/**
 * A suspended User with the person's stable id. A provider that has lost track of a User makes another, and then
 * deactivates only that. So the User of the person's `own` user outweighs just older ones, and only if it has the id too.
 */
export function suspendedByIds(
  view: View,
  tenant: string,
  person: Person,
  own: ScimResourceFact | undefined,
): ScimResourceFact | undefined {
  const since = own && hasIdOf(own, person) ? own.createdAt : -Infinity;
  for (const id of person.externalIds) {
    for (const each of resourcesBy(view, tenant, 'User', 'externalId', id)) {
      if (each.createdAt >= since && view.name(each.name)?.suspended) return each;
    }
  }
  return undefined;
}

/** Whether SCIM has or has deleted any User. That stands when its keys have ended. */
export function hasProvisioned(view: View, tenant: string): boolean {
  const [[user], [tombstone]] = [resourcesBy(view, tenant, 'User', 'all'), tombstonesBy(view, tenant, 'all')];
  return user !== undefined || tombstone !== undefined;
}

/** The User whose `userName` is the subject in any case. */
export function resourceByName(view: View, tenant: string, person: Person): ScimResourceFact | undefined {
  const [named] = resourcesBy(view, tenant, 'User', 'userName', person.subject);
  return named;
}

export function resourceFor(view: View, tenant: string, person: Person): ScimResourceFact | undefined {
  return resourceByIds(view, tenant, person) ?? resourceByName(view, tenant, person);
}

/** SCIM ignores the case of a `userName`, but an exact subject in another case may be another person. */
export function isSurely(resource: ScimResourceFact, person: Person): boolean {
  return !person.isExact || resource.attributes.userName === person.subject || hasIdOf(resource, person);
}

type Wanted = Partial<Record<Index, (string | undefined)[]>>;

export const isSuspendedByAdmin = (view: View, user: string): boolean => view.name(user)?.suspended === 'admin';

/** A former name counts only until an admin resumes its user. */
export function isInForce(view: View, { renamed, user }: ScimTombstoneFact): boolean {
  return !renamed || !view.name(user) || isSuspendedByAdmin(view, user);
}

/** Those in force that have one of the values in an index, in the order given. */
export function* tombstonesWith(view: View, tenant: string, wanted: Wanted): Iterable<ScimTombstoneFact> {
  for (const [index, values] of Object.entries(wanted)) {
    for (const value of values.filter((each) => each !== undefined)) {
      for (const each of tombstonesBy(view, tenant, index as Index, value)) if (isInForce(view, each)) yield each;
    }
  }
}

const idsOf = ({ stable, externalIds }: Person): Wanted => ({ binding: stable.ids, externalId: externalIds });

/** The tombstone of this very person, whatever they are called now. */
export function tombstoneByIds(view: View, tenant: string, person: Person): ScimTombstoneFact | undefined {
  const [first] = tombstonesWith(view, tenant, idsOf(person));
  return first;
}

/** Of a second user that SCIM had made for a person who is bound under an earlier address. */
export function tombstoneOfTwin(view: View, tenant: string, subject: string): ScimTombstoneFact | undefined {
  for (const each of tombstonesWith(view, tenant, { userName: [subject] })) if (each.bindings.length === 0) return each;
  return undefined;
}

export function tombstoneByName(
  view: View,
  tenant: string,
  subject: string,
  user: string,
): ScimTombstoneFact | undefined {
  const [first] = tombstonesWith(view, tenant, { userName: [subject], name: [user] });
  return first;
}

/** A User that got a name or an id of a suspended one got its suspension too, so an admin has had a say on it. */
function hasInherited(view: View, { tenant, attributes }: ScimResourceFact, from: string): boolean {
  const alike = tombstonesWith(view, tenant, { userName: [attributes.userName], externalId: [attributes.externalId] });
  for (const { user, suspended } of alike) if (suspended && user === from) return true;
  return false;
}

/** Of a user that an admin suspended, where SCIM has since given the person a User that looks nothing like it. */
export function tombstoneEvadedBy(
  view: View,
  resource: ScimResourceFact,
  person: Person,
): ScimTombstoneFact | undefined {
  for (const each of tombstonesWith(view, resource.tenant, { ...idsOf(person), userName: [person.subject] })) {
    if (each.suspended && !hasInherited(view, resource, each.user)) return each;
  }
  return undefined;
}
