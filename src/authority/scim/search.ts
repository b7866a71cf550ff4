import { BYTES, hold } from '../../base/held';
import { sortedBy } from '../../base/sorting';
import type { Work } from '../../base/work';
import type { ScimResourceFact, ScimType } from '../../policy/facts/facts';
import { resourceById, resourcesBy } from '../../policy/facts/provisioned';
import type { Index } from '../../policy/facts/scim';
import { ScimError } from '../../scim/errors';
import { SCIM_LIMITS } from '../../scim/limits';
import { type Equality, equalitiesOf, passes, testsOf } from '../../scim/match-filter';
import { type Filter, parseFilter } from '../../scim/parse-filter';
import { type Query, type Selector, selectorOf } from '../../scim/query';
import type { Json, ResourceType } from '../../scim/schemas';
import { documentOf, linkedTo, LINKS, represent, type Scene } from './represent';
import { wholeList } from '../../policy/shown/listings';

const INDEXES: Record<ScimType, Record<string, Index>> = {
  User: { userName: 'userName', externalId: 'externalId', 'emails.value': 'email' },
  Group: { displayName: 'displayName', externalId: 'externalId' },
};
const OTHER = { User: 'Group', Group: 'User' } as const;
const linkPathOf = (type: ScimType): string => `${LINKS[type]}.value`;

/** The oldest first, so that what is created during an import moves no page. */
function* idsInOrder(resources: Iterable<ScimResourceFact>): Work<string[]> {
  const sorted = yield* sortedBy(resources, ({ createdAt, id }) => String(createdAt).padStart(16, '0') + id);
  hold(BYTES.object * sorted.length);
  return sorted.map(({ id }) => id);
}

const MOST_LISTINGS = 64;

/** SCIM pages by position. So the order of a whole list is kept, for as long as nothing joins or leaves it. */
export class Listings {
  private readonly kept = new Map<string, { checksum: number; ids: string[] }>();

  *of({ view, tenant }: Scene, type: ScimType): Work<string[]> {
    const [key, checksum] = [`${type}\t${tenant}`, view.usage(tenant, 'scimChecksum')];
    const listing = this.kept.get(key);
    if (listing?.checksum === checksum) return listing.ids;
    const ids = yield* idsInOrder(resourcesBy(view, tenant, type, 'all'));
    this.kept.delete(key);
    this.kept.set(key, { checksum, ids });
    for (const oldest of this.kept.keys()) if (this.kept.size > MOST_LISTINGS) this.kept.delete(oldest);
    return ids;
  }
}

function* lookUp({ view, tenant }: Scene, type: ScimType, [path, value]: Equality): Work<Iterable<ScimResourceFact>> {
  const index = INDEXES[type][path];
  if (index) return resourcesBy(view, tenant, type, index, value);
  const found = resourceById(view, tenant, path === 'id' ? type : OTHER[type], value);
  if (!found) return [];
  return path === 'id' ? [found] : yield* linkedTo(view, found);
}

/** Those that could pass a filter, by an index where the filter lets it. */
function* candidatesFor(scene: Scene, type: ScimType, filter: Filter): Work<Iterable<ScimResourceFact>> {
  const own = ['id', ...Object.keys(INDEXES[type])];
  const equalities = equalitiesOf(filter, own) ?? equalitiesOf(filter, [...own, linkPathOf(type)]);
  if (!equalities) return resourcesBy(scene.view, scene.tenant, type, 'all');
  const found = new Map<string, ScimResourceFact>();
  for (const equality of equalities) {
    for (const resource of yield* lookUp(scene, type, equality)) {
      found.set(resource.id, resource);
      yield;
    }
  }
  return found.values();
}

/** The only members, or groups, that a filter asks about. None if it could be any. */
function askedAbout({ view, tenant }: Scene, type: ScimType, filter: Filter): ScimResourceFact[] | undefined {
  const each = testsOf(filter, LINKS[type]).map((test) => equalitiesOf(test, [linkPathOf(type)]));
  if (each.includes(undefined)) return undefined;
  return (each as Equality[][]).flat().flatMap(([, id]) => resourceById(view, tenant, OTHER[type], id) ?? []);
}

function* idsPassing(scene: Scene, type: ScimType, filter: Filter): Work<string[]> {
  const { view, tenant } = scene;
  const asked = askedAbout(scene, type, filter);
  const passing: ScimResourceFact[] = [];
  for (const resource of yield* candidatesFor(scene, type, filter)) {
    const isLinked = (other: ScimResourceFact): boolean => {
      const [group, user] = type === 'Group' ? [resource, other] : [other, resource];
      return view.find({ kind: 'grant', what: group.name, to: user.name, issuer: tenant }) !== undefined;
    };
    const linked = asked?.filter(isLinked) ?? (yield* linkedTo(view, resource));
    if (yield* passes(filter, yield* documentOf(scene, resource, linked))) passing.push(resource);
  }
  return yield* idsInOrder(passing);
}

/** In a search of all types, a filter that names an attribute of one finds none of the others. */
function filtersFor(types: ResourceType[], text: string): Map<ResourceType, Filter> {
  const filters = new Map<ResourceType, Filter>();
  for (const type of types) {
    try {
      filters.set(type, parseFilter(type, text));
    } catch (error) {
      if (!(error instanceof ScimError) || (type === types.at(-1) && filters.size === 0)) throw error;
    }
  }
  return filters;
}

/** What a page still lacks: so many resources, from these. */
interface Remainder {
  count: number;
  candidates: { type: ScimType; id: string; selector: Selector }[];
}

export interface Part {
  resources: Json[];
  rest?: Remainder;
}

export function* nextPart(scene: Scene, { count, candidates }: Remainder): Work<Part> {
  const resources: Json[] = [];
  let weight = 0;
  for (const [at, { type, id, selector }] of candidates.entries()) {
    if (resources.length === count) break;
    if (weight > SCIM_LIMITS.partWeight) {
      return { resources, rest: { count: count - resources.length, candidates: candidates.slice(at) } };
    }
    const resource = resourceById(scene.view, scene.tenant, type, id);
    yield;
    if (!resource) continue;
    const shown = yield* represent(scene, resource, selector);
    const links = (shown[LINKS[type]] as Json[] | undefined) ?? [];
    weight += links.length + (JSON.stringify(resource.attributes).length >> 7);
    resources.push(shown);
  }
  return { resources };
}

/** Gives the first part of the page. */
export function* search(
  scene: Scene,
  types: ResourceType[],
  query: Query,
  listings: Listings,
): Work<Part & { total: number }> {
  const filters = query.filter === undefined ? undefined : filtersFor(types, query.filter);
  const candidates: Remainder['candidates'] = [];
  // Okta counts on a full page. So those that follow it fill in for any that go while it is being sent.
  const mostCandidates = 2 * query.count;
  let total = 0;
  for (const type of filters?.keys() ?? types) {
    const filter = filters?.get(type);
    const list = ['scim', scene.tenant, scene.base, type.name, query.filter];
    const ids = filter
      ? yield* wholeList(
          scene.view,
          list,
          { limit: query.count },
          () => idsPassing(scene, type.name, filter),
          () => BYTES.object,
        )
      : yield* listings.of(scene, type.name);
    const [start, selector] = [Math.max(0, query.startIndex - 1 - total), selectorOf(type, query.selection)];
    for (const id of ids.slice(start, start + mostCandidates - candidates.length)) {
      candidates.push({ type: type.name, id, selector });
    }
    total += ids.length;
  }
  return { total, ...(yield* nextPart(scene, { count: query.count, candidates })) };
}
