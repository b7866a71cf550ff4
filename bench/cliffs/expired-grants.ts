import { type Change, openAuthority } from 'cttm';
import type { Cliff } from '../cliffs';
import { cpuTimeOf } from '../race';
import { collectGarbage } from '../timing';
import { range } from '../workload';

const USERS_IN_CHANGE = 10_000;

/** Each user has one membership, which has expired. */
async function cpuMsToRemove(grants: number): Promise<number> {
  let now = 0;
  const authority = await openAuthority({ now: () => now });
  const tenant = await authority.createTenant('t');
  await tenant.create('member#t');
  for (let first = 0; first < grants; first += USERS_IN_CHANGE) {
    await tenant.apply(
      range(USERS_IN_CHANGE).flatMap((at): Change[] => [
        { op: 'create', name: `user${first + at}@t` },
        { op: 'grant', what: 'member#t', to: `user${first + at}@t`, expiresAt: new Date(1_000) },
      ]),
    );
  }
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

export const cliff: Cliff = {
  when: '`removeExpiredGrants` clears one tenant',
  unit: 'expired grants',
  sizes: [20_000, 200_000],
  async measure(grants) {
    await cpuMsToRemove(USERS_IN_CHANGE);
    return { 'CPU time, ms': await cpuMsToRemove(grants) };
  },
};
