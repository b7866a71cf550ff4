// What a role on a resource gives. A chain through one has two stretches: an ordinary one that ends at
// `viewer@project:12#acme`, and one from `viewer#acme` that stays inside acme and passes no other role on a resource.
import { entryOf } from '../../base/collections';
import type { Moment } from '../../base/moment';
import { collect, inOneStep, type Work } from '../../base/work';
import { idsIn } from '../conditions';
import type { GrantFact } from '../facts/facts';
import { spellId } from '../facts/ids';
import { kindOf, onResource, type ResourceRef, resourceIn, tenantOf, wholeOf } from '../facts/names';
import { isGivenOn, type ResourceType, tiesOf, typeOf } from '../facts/resource-types';
import { grantsGiving, type View } from '../facts/view';
import { reachOf, type Way } from './chains';
import { insideAbove, type Links, linksBetween, linksByResources, ON_RESOURCES_IN_A_STEP } from './links';
import type { Circumstances } from './terms';
import { type Arrival, type Search, waysFrom } from './ways';

/** Whether a resource was passed that is not the permission's tenant's. Then no chain counts. */
export function isForeign(view: View, permission: string, resource: unknown): boolean {
  const type = resource === undefined ? undefined : typeOf(view, permission);
  return type !== undefined && !belongsTo(type, resource, tenantOf(permission));
}

export function belongsTo(type: ResourceType, resource: unknown, tenant: string): boolean {
  return idsIn(resource, type.tenant, false)[0] === tenant;
}

/** The resource itself, and all that it lies in. */
export function placesOf(type: ResourceType, resource: unknown): ResourceRef[] {
  const places: ResourceRef[] = [];
  for (const tie of tiesOf(type)) {
    for (const id of idsIn(resource, tie.field, tie.mayBeList)) places.push({ type: tie.type, id: spellId(id) });
  }
  return places;
}

/** A name and the roles that lead to it inside its tenant, each with its links on the way. */
export type Inside = Map<string, GrantFact[]>;

export const linksIn =
  (inside: Inside): Links =>
  (name) =>
    inside.get(name) ?? [];

/** For some resource: whether a role on one is of a type on which it could give the target. */
export function suits(view: View, target: string, role: string): boolean {
  return kindOf(target) === 'role' || isGivenOn(view, target, (resourceIn(role) as ResourceRef).type);
}

/** The roles on a resource that somebody is granted, and that may give a permission for the resource that was passed. */
export function* rolesFor(view: View, inside: Inside, permission: string, resource: unknown): Work<string[]> {
  const type = typeOf(view, permission);
  const places = type && resource !== undefined ? placesOf(type, resource) : [];
  const roles = new Set<string>();
  for (const whole of places.length > 0 ? inside.keys() : []) {
    const [granted] = view.grantsOf(whole, 'onResource');
    yield;
    for (const place of granted ? places : []) {
      const role = onResource(whole, place);
      const [grant] = grantsGiving(view, role);
      if (grant) roles.add(role);
      yield;
    }
  }
  return [...roles];
}

export interface Target {
  target: string;
  inside: Inside;
}

/** The ways from a user to a name through one role on a resource. */
export interface WaysThrough {
  role: string;
  ways: Way[];
}

/** Takes chains on from the roles on a resource at which they have arrived. Nothing if the ways are too many. */
export function* waysThrough(
  view: View,
  arrivals: readonly Arrival[],
  targetAt: (tenant: string) => Work<Target>,
  moment: Moment,
  search: Search,
): Work<WaysThrough[] | undefined> {
  const onward = new Map<string, readonly Way[]>();
  const found: WaysThrough[] = [];
  for (const [at, { name: role, start, hasPassed: hadPassed, way }] of arrivals.entries()) {
    if (at % ON_RESOURCES_IN_A_STEP === 0) yield;
    const whole = wholeOf(role);
    const hasPassed = hadPassed || search.through?.(whole) === true;
    const { target, inside } = yield* targetAt(tenantOf(role));
    if (!inside.has(whole) || !suits(view, target, role)) continue;
    const key = `${hasPassed} ${start} ${whole}`;
    if (!onward.has(key)) {
      const ways = yield* waysFrom(view, linksIn(inside), whole, moment, { ...search, from: { start, hasPassed } });
      if (!ways) return undefined;
      onward.set(key, whole === target && hasPassed ? [[]] : (ways.get(target) ?? []));
    }
    const ways = (onward.get(key) as Way[]).map((rest) => [...way, ...rest]);
    if (ways.length > 0) found.push({ role, ways });
  }
  return found;
}

/** For some resource, a user's first few grants mostly settle the question, however many there are. */
const FIRST_TRIED = 8;

/** Whether a chain through a role on a resource gives a user a permission, or a role, for what the circumstances are about. */
export function* reachesOnResource(
  view: View,
  user: string,
  target: string,
  { moment, meets, about }: Circumstances,
  through: Search['through'],
): Work<boolean> {
  if (about === undefined) return false;
  const inside = yield* insideAbove(view, target);
  const targetAt = (): Work<Target> => inOneStep(() => ({ target, inside }));
  function* leads(links: Links): Work<boolean> {
    const arrivals: Arrival[] = [];
    const search = { settle: meets, through, most: Infinity };
    yield* waysFrom(view, links, user, moment, { ...search, arrivals });
    return Boolean((yield* waysThrough(view, arrivals, targetAt, moment, search))?.length);
  }
  if (about === 'any') {
    const isFound = yield* leads(yield* linksByResources(view, user, target, inside, FIRST_TRIED));
    return isFound || (yield* leads(yield* linksByResources(view, user, target, inside)));
  }
  const roles = yield* rolesFor(view, inside, target, about.resource);
  return roles.length > 0 && (yield* leads(yield* linksBetween(view, user, roles)));
}

/** The permissions that roles on a resource give to chains that started in one tenant. It remembers. */
export class GivenOnResources {
  private readonly known = new Map<string, string[]>();

  constructor(
    private readonly view: View,
    private readonly start: string,
    private readonly circumstances: Circumstances,
  ) {}

  /** As `doc.read%acme`. The list is the same for every resource of one type. */
  *by(role: string): Work<readonly string[]> {
    const { view } = this;
    const [whole, { type }] = [wholeOf(role), resourceIn(role) as ResourceRef];
    const key = `${type} ${whole}`;
    if (this.known.has(key)) return this.known.get(key) as string[];
    function* insideLinks(name: string): Iterable<GrantFact> {
      for (const kind of ['permission', 'role'] as const) {
        for (const grant of view.grantsTo(name, kind)) if (!grant.via) yield grant;
      }
    }
    const reached = yield* reachOf(view, insideLinks, [whole], this.start, this.circumstances);
    const permissions = yield* collect(reached, (name) => isGivenOn(view, name, type));
    return entryOf(this.known, key, () => permissions);
  }

  /** As `doc.read@project:12%acme`, which is how previews and the review name the resource. */
  *namedBy(role: string): Work<string[]> {
    const resource = resourceIn(role) as ResourceRef;
    return (yield* this.by(role)).map((permission) => onResource(permission, resource));
  }
}
