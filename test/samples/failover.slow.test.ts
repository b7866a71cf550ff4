import { startSamples } from './support';
import { formIn, Visitor } from '../sso/visitor';
import { MONGOD, useReplicaSet } from '../support/mongo';
import { describeWith } from '../support/programs';
import { REDIS, useRedis } from '../support/redis';
import { eventually } from '../support/scratch';
import { DISCOUNT, startApp } from '../support/apps';

async function signIn(origin: string, tenant: string, person: string) {
  const visitor = new Visitor();
  const url = (await visitor.send(`${origin}/sso/${tenant}/login`)).location!;
  const picked = await fetch(url, { method: 'POST', body: new URLSearchParams({ person }) });
  const { action, fields } = formIn({ url, status: picked.status, headers: picked.headers, text: await picked.text() });
  expect((await visitor.follow(visitor.postAcross(action, fields))).status).toBe(200);
  return visitor;
}

describeWith([MONGOD, REDIS], 'the samples on a replica set with Redis', () => {
  const [set, redis] = [useReplicaSet(), useRedis()];

  test('Bob keeps his discount through a step-down, and loses it when Ann removes the trust', async () => {
    const options = { store: set.freshUrl(), redis: redis.url };
    const { origin } = await startSamples({ CTTM_STORE: options.store, CTTM_REDIS: options.redis });
    const [bob, other] = await Promise.all([signIn(origin, 'UTSA', 'bob'), startApp(options)]);
    const discount = async () => (await bob.send(`${origin}/avis/discount`)).status;
    expect([await discount(), await other.check(...DISCOUNT)]).toEqual([200, true]);

    const seen = new Set<number>();
    let hasSteppedDown = false;
    const steppingDown = set.stepDown().finally(() => (hasSteppedDown = true));
    do seen.add(await discount());
    while (!hasSteppedDown);
    await steppingDown;
    // A request may be told to try again, but he is neither denied nor signed out.
    expect([...seen].filter((status) => status !== 200 && status !== 503)).toEqual([]);
    await eventually(async () => expect(await discount()).toBe(200));

    const ann = await signIn(origin, 'AVIS', 'ann');
    const removed = await ann.send(`${origin}/admin/tenants/AVIS/trusts/UTSA/gamma`, { method: 'DELETE' });
    expect([removed.status, await discount()]).toEqual([200, 403]);
    await eventually(async () => expect(await other.check(...DISCOUNT)).toBe(false));
  }, 120_000);
});
