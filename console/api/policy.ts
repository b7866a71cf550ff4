import { type Kind, kindOf, partsOf } from '../names';
import { partnerIn, sidesOf } from '../trusts';
import { type ApiRequest, get, request } from './http';
import { listPeople } from './people';
import type {
  Change,
  Explanation,
  Grant,
  Hidden,
  Page,
  PageQuery,
  QueryOf,
  SiftedPage,
  Trust,
  TrustRef,
  TrustUpdate,
} from './types';

const LISTS = { user: 'listUsers', role: 'listRoles', permission: 'listPermissions' } as const;

export const MOST_MATCHES = 8;

/** A change's names go in its body. In a path, a browser would read a name such as ".." as a step up. */
export function batchOf(tenant: string, changes: Change[]): ApiRequest {
  return request('applyChanges', { tenant, changes });
}

export function listNames(tenant: string, kind: Kind, query: QueryOf<'listUsers'>): Promise<Page> {
  return get(LISTS[kind], { tenant, ...query });
}

/** The first of `owner`'s names that match, among those that `tenant` may list. */
export async function findNames(tenant: string, owner: string, kinds: Kind[], q: string): Promise<string[]> {
  const search = { q, limit: MOST_MATCHES };
  async function find(kind: Kind): Promise<string[]> {
    if (kind !== 'user' || owner !== tenant)
      return (await listNames(tenant, kind, { ...search, of: owner, order: 'match' })).items;
    return (await listPeople(tenant, { ...search, among: 'own' })).items.map(({ user }) => user);
  }
  const names = (await Promise.all(kinds.map(find))).flat();
  const isTyped = (name: string): boolean => partsOf(name).local.toLowerCase() === q.toLowerCase();
  return [...names.filter(isTyped), ...names.filter((name) => !isTyped(name))];
}

export async function nameExists(tenant: string, name: string): Promise<boolean> {
  // A search finds longer names too, so the list is entered just before this one.
  const after = name.slice(0, -1);
  return (await listNames(tenant, kindOf(name), { q: name, after, limit: 10 })).items.includes(name);
}

export function listTrusts(tenant: string, query: QueryOf<'listTrusts'>): Promise<Page<Trust>> {
  return get('listTrusts', { tenant, ...query });
}

/** Changes only what is named, so that no edit drops a term that the page does not know of. */
export function trustUpdate({ trustor, trustee, type }: TrustRef, update: TrustUpdate): ApiRequest {
  return request('updateTrust', { tenant: trustor, trustee, type, ...update });
}

export function listGrants(tenant: string, query: QueryOf<'listGrants'>): Promise<Page<Grant>> {
  return get('listGrants', { tenant, ...query });
}

export async function grantsUnder(tenant: string, trust: Trust, query: PageQuery): Promise<Page<Grant>> {
  if (trust.grants === 0) return { items: [] };
  const resting = { partner: partnerIn(trust, tenant), issuer: sidesOf(trust).issuer, via: trust.type };
  return listGrants(tenant, { ...resting, ...query });
}

/** What a user holds by any chain. */
export async function listHeld(tenant: string, user: string, kind: Kind, query: PageQuery): Promise<SiftedPage> {
  return get(kind === 'role' ? 'listRolesOfUser' : 'listPermissionsOfUser', {
    tenant,
    name: partsOf(user).local,
    ...query,
  });
}

export interface Held {
  item: string | Hidden;
  isConditional: boolean;
}

/** A user's permissions, or a permission's holders. The first page ends with the counts of what is not shown. */
export async function listAccess(
  tenant: string,
  name: string,
  query: PageQuery,
  resource?: object,
): Promise<Page<Held>> {
  const page = await (kindOf(name) === 'user'
    ? listHeld(tenant, name, 'permission', query)
    : get('listHolders', { tenant, permission: name, resource, ...query }));
  const held = (items: (string | Hidden)[], isConditional: boolean): Held[] =>
    items
      .filter((item) => typeof item === 'string' || !(query.after || query.q))
      .map((item) => ({ item, isConditional }));
  return {
    next: page.next,
    items: [...held([...page.items, ...page.hidden], false), ...held(page.conditional ?? [], true)],
  };
}

export function explain(tenant: string, user: string, permission: string, resource?: object): Promise<Explanation> {
  return get('explain', { tenant, user, permission, resource });
}
