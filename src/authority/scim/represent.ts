import { BYTES, hold } from '../../base/held';
import { sortedBy } from '../../base/sorting';
import { showTime } from '../../base/values';
import type { Work } from '../../base/work';
import type { ScimResourceFact } from '../../policy/facts/facts';
import type { View } from '../../policy/facts/view';
import { groupsOf, membersOf } from '../../policy/rules/provisioned-members';
import type { Selector } from '../../scim/query';
import { GROUP, type Json, USER } from '../../scim/schemas';

/** A tenant's users and groups at one revision. */
export interface Scene {
  view: View;
  tenant: string;
  /** The tenant's SCIM URL. */
  base: string;
}

/** The attribute that lists a resource's other ends. It is worked out from memberships. */
export const LINKS = { User: 'groups', Group: 'members' } as const;

const locationOf = (base: string, { type, id }: ScimResourceFact): string => `${base}/${type}s/${id}`;

export function linkTo(base: string, other: ScimResourceFact): Json {
  const link = { value: other.id, $ref: locationOf(base, other) };
  return other.type === 'User' ? { ...link, type: 'User' } : { ...link, display: other.attributes.displayName };
}

export function linkedTo(view: View, resource: ScimResourceFact): Work<ScimResourceFact[]> {
  return resource.type === 'User' ? groupsOf(view, resource) : membersOf(view, resource);
}

/** A resource as SCIM shows it, with these as its members or its groups. */
export function* documentOf({ view, base }: Scene, resource: ScimResourceFact, linked: ScimResourceFact[]): Work<Json> {
  const { id, type, attributes } = resource;
  const { schema, extensions } = type === 'User' ? USER : GROUP;
  const document: Json = {
    schemas: [schema, ...extensions.filter((each) => each.id in attributes)].map((each) => each.id),
    id,
    ...attributes,
    meta: {
      resourceType: type,
      created: showTime(resource.createdAt),
      lastModified: showTime(resource.modifiedAt),
      location: locationOf(base, resource),
    },
  };
  // An admin has resumed the user, and the provider should see that.
  if (attributes.active === false && !view.name(resource.name)?.suspended) document.active = true;
  const links: Json[] = [];
  for (const other of linked) {
    links.push(linkTo(base, other));
    yield;
  }
  // authentik adds nobody to a group that comes without `members`.
  if (links.length > 0 || type === 'Group') document[LINKS[type]] = links;
  return document;
}

export function* represent(scene: Scene, resource: ScimResourceFact, selector: Selector): Work<Json> {
  const linked = selector.wants(LINKS[resource.type]) ? yield* linkedTo(scene.view, resource) : [];
  hold(4 * BYTES.object * linked.length);
  return selector.select(yield* documentOf(scene, resource, yield* sortedBy(linked, ({ id }) => id)));
}
