import { Redis } from 'ioredis';
import { open } from '../support/example';
import { MONGO, useMongo } from '../support/mongo';
import { describeWith } from '../support/programs';
import { REDIS, useRedis } from '../support/redis';
import { eventually } from '../support/scratch';
import { openCloud, serveTokens } from './support';

describeWith([MONGO, REDIS], 'on MongoDB with Redis', () => {
  const [mongo, redis] = [useMongo(), useRedis()];

  test('when Redis forgets, a token stays good and a revoked one stays revoked', async () => {
    const options = { store: mongo.freshUrl(), redis: redis.url };
    const { bob, tokenFor, revoke } = await openCloud(options);
    const running = await serveTokens(await open(options));
    const [kept, revoked] = [await tokenFor(bob.key, 'AVIS'), await tokenFor(bob.key, 'AVIS')];
    await running.validate(revoked).expect(200);
    await revoke(revoked).expect(204);
    const client = new Redis(redis.url);
    await client.flushall().finally(() => client.disconnect());

    await eventually(() => running.validate(revoked).expect(404));
    const started = await serveTokens(await open(options));
    await started.validate(revoked).expect(404);
    for (const each of [running, started]) await each.validate(kept).expect(200);
  });
});
