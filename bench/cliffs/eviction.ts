import { setTimeout as sleep } from 'node:timers/promises';
import { type Authority, openAuthority } from 'cttm';
import type { Cliff, Figures } from '../cliffs';
import { quizFor } from '../questions';
import { awaited, timesAfter } from '../race';
import { withStore } from '../scratch';
import { populate, range } from '../workload';

/** About what a tenant of the workload counts for. */
const MB_FOR_A_TENANT = 0.06;
/** Each visitor takes an eighth of the room that the tenants in use do, so every few visits drop some. */
const VISITORS = 12;
const VISITS_IN_A_ROUND = 6;
const USERS_FOR_A_TENANT = 7;
const EVICTION_MS = 200;
const LABEL = 'x'.repeat(200);

async function fill(authority: Authority, tenants: number): Promise<void> {
  await populate(authority, tenants);
  for (const at of range(VISITORS)) {
    const visitor = await authority.createTenant(`visitor${at}`);
    const users = range(tenants * USERS_FOR_A_TENANT).map((user) => `user${user}@${visitor.name}`);
    await visitor.apply(
      users.flatMap(
        (user) =>
          [
            { op: 'create', name: user },
            { op: 'updateUser', user, label: LABEL },
          ] as const,
      ),
    );
  }
}

async function measureOn(store: string, tenants: number): Promise<Figures> {
  const authority = await openAuthority({ store, onDemand: { memoryMb: 1.75 * MB_FOR_A_TENANT * tenants } });
  const pass = awaited(authority.check, quizFor(tenants, 10 * tenants).questions);
  let visits = 0;
  const ratio = await timesAfter(pass, async () => {
    for (const at of range(VISITS_IN_A_ROUND)) {
      // The tenants in use stay the last used.
      if (at > 0) await pass();
      await authority.exists(`user0@visitor${visits++ % VISITORS}`);
    }
    // Evicting goes on after the request that made it necessary.
    await sleep(EVICTION_MS);
  });
  // Any pause slows the next pass, since the processor's caches go cold.
  const afterPause = await timesAfter(pass, () => sleep(EVICTION_MS));
  await authority.close();
  return { "the others' next checks, times a warm one": ratio, 'the same after a pause with no eviction': afterPause };
}

export const cliff: Cliff = {
  when: 'with `onDemand`, a tenant is evicted',
  unit: 'other tenants in use',
  sizes: [50, 500],
  measure: (tenants) =>
    withStore(
      (authority) => fill(authority, tenants),
      (store) => measureOn(store, tenants),
    ),
};
