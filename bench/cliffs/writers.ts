import { setTimeout as sleep } from 'node:timers/promises';
import { openAuthority } from 'cttm';
import type { Cliff } from '../cliffs';
import { MongoServer } from '../servers/mongo';
import { inProcess } from '../task';
import { range, tenantName } from '../workload';

/** For each process, until its code is compiled. */
const WARM_UP_CHANGES = 600;
const COUNTED_MS = 5_000;

/** One process, which awaits each change before the next. It gives how long each one that counts took. */
export async function write(store: string, writer: number, writers: number): Promise<number[]> {
  const authority = await openAuthority({ store });
  const tenant = await authority.createTenant(tenantName(writer));
  while ((await authority.tenants()).items.length < writers) await sleep(50);
  let users = 0;
  const change = (): Promise<{ revision: number }> => tenant.create(`user${users++}@${tenant.name}`);
  while ((await change()).revision < WARM_UP_CHANGES * writers);

  const endsAt = performance.now() + COUNTED_MS;
  const times: number[] = [];
  // It goes on for a moment, so that those who began later are never counted alone.
  while (performance.now() < endsAt + 1_000) {
    const calledAt = performance.now();
    await change();
    if (calledAt < endsAt) times.push(performance.now() - calledAt);
  }
  await authority.close();
  return times;
}

export const cliff: Cliff = {
  when: 'processes write to one MongoDB',
  unit: 'processes',
  sizes: [1, 8],
  async measure(writers) {
    const mongo = new MongoServer();
    try {
      await mongo.start();
      const store = mongo.freshUrl();
      const times = await Promise.all(range(writers).map((at) => inProcess(__filename, write, store, at, writers)));
      const perSecond = times.map(({ length }) => (1_000 * length) / COUNTED_MS);
      return {
        'changes a second in all': perSecond.reduce((sum, each) => sum + each),
        'of them, by the slowest process': Math.min(...perSecond),
        'the longest wait, ms': Math.max(...times.flat()),
      };
    } finally {
      await mongo.remove();
    }
  },
};
