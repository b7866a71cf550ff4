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

/** A user's step in a route. It throws for a name that a browser would read as a step up. */
export function userPath(name: string): string {
  const { local } = partsOf(name);
  if (/^\.{0,2}$/.test(local)) throw new Error('This cannot be shown for a user whose name is only dots.');
  return `users/${encodeURIComponent(local)}`;
}

export async function getUser(tenant: string, name: string): Promise<User> {
  return get(`tenants/${tenant}/${userPath(name)}`);
}
