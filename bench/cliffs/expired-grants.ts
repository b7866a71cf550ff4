import { openAuthority } from 'cttm';
import type { Cliff } from '../cliffs';
import { tenantWithMembers } from '../members';
import { cpuTimeOf } from '../race';
import { collectGarbage } from '../timing';

/** Each user has one membership, which has expired. */
async function cpuMsToRemove(grants: number): Promise<number> {
  let now = 0;
  const authority = await openAuthority({ now: () => now });
  await tenantWithMembers(authority, grants, new Date(1_000));
  now = 3_000;
  collectGarbage();
  const nanoseconds = await cpuTimeOf(async () => {
    const removed = await authority.removeExpiredGrants({ before: new Date(2_000) });
    if (removed.grants !== grants) throw new Error('Wrong answer.');
    return 1;
  });
  await authority.close();
  return nanoseconds / 1e6;
}

const USERS_TO_WARM_UP = 10_000;

export const cliff: Cliff = {
  when: '`removeExpiredGrants` clears one tenant',
  unit: 'expired grants',
  sizes: [20_000, 200_000],
  async measure(grants) {
    await cpuMsToRemove(USERS_TO_WARM_UP);
    return { 'CPU time, ms': await cpuMsToRemove(grants) };
  },
};
