import { openAuthority, type Page } from 'cttm';
import type { Cliff, Figures } from '../cliffs';
import { tenantWithMembers } from '../members';
import { cpuTimeOf } from '../race';
import { collectGarbage } from '../timing';

async function cpuMsToPage(
  list: (page: { after?: string }) => Promise<Page<unknown>>,
  length: number,
): Promise<number> {
  collectGarbage();
  const nanoseconds = await cpuTimeOf(async () => {
    let [after, count]: [string | undefined, number] = [undefined, 0];
    do {
      const page: Page<unknown> = await list({ after });
      [after, count] = [page.next, count + page.items.length];
    } while (after !== undefined);
    if (count !== length) throw new Error('Wrong answer.');
    return 1;
  });
  return nanoseconds / 1e6;
}

async function measureWith(users: number): Promise<Figures> {
  const authority = await openAuthority();
  const tenant = await tenantWithMembers(authority, users);
  const figures = {
    '`users`, CPU ms': await cpuMsToPage((page) => tenant.users(page), users),
    '`members`, CPU ms': await cpuMsToPage((page) => tenant.members(page), users),
    '`grants`, CPU ms': await cpuMsToPage((page) => tenant.grants({ ...page, what: 'member#t' }), users),
    '`holdersOf`, CPU ms': await cpuMsToPage((page) => tenant.holdersOf('member#t', page), users),
  };
  await authority.close();
  return figures;
}

const USERS_TO_WARM_UP = 5_000;

export const cliff: Cliff = {
  when: 'a whole list is read, in pages of the default size',
  unit: 'items',
  sizes: [10_000, 100_000],
  async measure(users) {
    await measureWith(USERS_TO_WARM_UP);
    return measureWith(users);
  },
};
