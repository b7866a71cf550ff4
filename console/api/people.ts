import { partsOf } from '../names';
import { get } from './http';
import type { Member, Page, PageQuery, User } from './types';

const labels = new Map<string, string | undefined>();

/** The label of a user that a list has given, for a picker to show beside the name. */
export const labelOf = (name: string): string | undefined => labels.get(name);

export async function listPeople(
  tenant: string,
  query: PageQuery & { among?: string; role?: string },
): Promise<Page<Member>> {
  const page = await get<Page<Member>>(`tenants/${tenant}/members`, { ...query, order: 'match' });
  for (const { user, label } of page.items) labels.set(user, label);
  return page;
}

export async function getUser(tenant: string, name: string): Promise<User> {
  const { local } = partsOf(name);
  // In a path, a browser would read such a name as a step up.
  if (/^\.{0,2}$/.test(local)) throw new Error('The details of a user of this name cannot be shown.');
  return get(`tenants/${tenant}/users/${encodeURIComponent(local)}`);
}
