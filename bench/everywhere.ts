// How long `everywhere` takes after a revocation, on MongoDB, with other processes that are healthy.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { type AuthorityOptions, openAuthority } from 'cttm';
import { MongoServer } from './servers/mongo';
import { RedisServer } from './servers/redis';
import { percentile } from './timing';
import { seeded } from './workload';

const OTHERS = 3;

export interface Percentiles {
  p50: number;
  p95: number;
}

const percentilesOf = (times: number[]): Percentiles => ({ p50: percentile(times, 0.5), p95: percentile(times, 0.95) });

async function timeWaits(options: AuthorityOptions, rounds: number, mostPauseMs: number): Promise<number[]> {
  const authority = await openAuthority(options);
  const avis = await authority.createTenant('AVIS');
  await avis.apply(['bob@AVIS', 'discount%AVIS'].map((name) => ({ op: 'create', name })));
  const others = Array.from({ length: OTHERS }, () => fork(__filename, [JSON.stringify(options)]));
  const answers = (): Promise<boolean[]> =>
    Promise.all(
      others.map(async (child) => {
        child.send('ask');
        return (await once(child, 'message'))[0] as boolean;
      }),
    );
  const [random, times] = [seeded(2), [] as number[]];
  try {
    await Promise.all(others.map((child) => once(child, 'message')));
    for (let round = 0; round < rounds; round++) {
      await authority.everywhere((await avis.grant('discount%AVIS', { to: 'bob@AVIS' })).revision);
      if ((await answers()).includes(false)) throw new Error('A process lacked the grant.');
      await sleep(random(mostPauseMs));
      const { revision } = await avis.revoke('discount%AVIS', { from: 'bob@AVIS' });
      const started = performance.now();
      await authority.everywhere(revision);
      times.push(performance.now() - started);
      if ((await answers()).includes(true)) throw new Error('A process still allowed.');
    }
  } finally {
    for (const child of others) child.kill();
    await authority.close();
  }
  return times;
}

export async function everywhere(): Promise<Record<string, Percentiles>> {
  const [mongo, redis] = [new MongoServer(), new RedisServer()];
  try {
    await Promise.all([mongo.start(), redis.start()]);
    const withRedis = await timeWaits({ store: mongo.freshUrl(), redis: redis.url }, 300, 50);
    return {
      // Processes that have just started are still compiling the code.
      'with Redis, the first 100 rounds': percentilesOf(withRedis.slice(0, 100)),
      'with Redis, the next 200': percentilesOf(withRedis.slice(100)),
      'without Redis': percentilesOf(await timeWaits({ store: mongo.freshUrl() }, 12, 500)),
    };
  } finally {
    await Promise.all([mongo.remove(), redis.remove()]);
  }
}

if (require.main === module) {
  void openAuthority(JSON.parse(process.argv[2]!)).then((authority) => {
    process.on('message', async () => process.send?.(await authority.check('bob@AVIS', 'discount%AVIS')));
    process.send?.('ready');
  });
}
