import { partsOf } from '../names';
import { get } from './http';
import type { Member, Page, QueryOf, User } from './types';

const labels = new Map<string, string | undefined>();

/** The label of a user that a list has given, for a picker to show beside the name. */
export const labelOf = (name: string): string | undefined => labels.get(name);

export async function listPeople(tenant: string, query: QueryOf<'listMembers'>): Promise<Page<Member>> {
  const page = await get('listMembers', { tenant, ...query, order: 'match' });
  for (const { user, label } of page.items) labels.set(user, label);
  return page;
}

export async function getUser(tenant: string, name: string): Promise<User> {
  return get('getUser', { tenant, name: partsOf(name).local });
}
