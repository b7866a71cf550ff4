import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { openAuthority } from 'cttm';
import { Cluster, Redis } from 'ioredis';
import { engineOf } from '../../support/engine';
import { proxyTo } from '../../support/proxy';
import { codeBlocks } from '../../support/docs';
import { open, refusal } from '../../support/example';
import { describeWith } from '../../support/programs';
import { REDIS, RedisServer, useRedis } from '../../support/redis';
import { eventually, freePort, ROOT, scratchFolder } from '../../support/scratch';

const DOWN = refusal('unavailable', 'Redis cannot be reached');

/** Opens an authority whose polls are off, so that only Redis can tell it of a change. */
async function openUnpolled(options) {
  const intervals = jest.spyOn(global, 'setInterval');
  const authority = await open(options);
  intervals.mock.calls.forEach(([, ms], at) => ms! < 1_000 && clearInterval(intervals.mock.results[at]!.value));
  intervals.mockRestore();
  return engineOf(authority);
}

/** Gives a function that asserts that changes come to reach a second authority through Redis. */
async function pair(redis, followersRedis = redis) {
  const store = scratchFolder();
  const avis = await (await open({ store, redis })).createTenant('AVIS');
  const follower = await openUnpolled({ store, redis: followersRedis });
  let count = 0;
  return () =>
    eventually(async () => {
      const { revision } = await avis.create(`r${count++}#AVIS`);
      await eventually(() => expect(follower.revision).toBe(revision), 300);
    });
}

test.each([
  ['http://:hunter2@127.0.0.1:1', 'redis must be'],
  ['redis://:hunter2@', 'give a host'],
  ['redis://127.0.0.1:1/hunter2@127.0.0.1', 'percent-encode'],
  ['redis://:hunter2@127.0.0.1:port', 'not a valid URL'],
  [{ password: 'hunter2' }, 'redis must be'],
])('redis: %j is refused without its password', async (redis, message) => {
  const error = await openAuthority({ redis } as never).catch((error) => error);
  expect(error).toMatchObject(refusal('invalid', message));
  expect(inspect(error, { depth: 20 })).not.toContain('hunter2');
});

test('with no Redis there, all but records works', async () => {
  const authority = await open({ redis: `redis://127.0.0.1:${await freePort()}` });
  await authority.createTenant('AVIS');
  expect(await authority.check('ann@AVIS', 'tenant.read%AVIS')).toBe(false);
  await expect(engineOf(authority).records.get('a')).rejects.toMatchObject(DOWN);
});

describeWith([REDIS], 'Redis', () => {
  const redis = useRedis();

  test('wakes another authority, also after a restart', async () => {
    const arrives = await pair(redis.url);
    await arrives();
    await redis.stop();
    await redis.start();
    await arrives();
  });

  test('that goes silent fails calls, holds up no change, and is found again', async () => {
    const proxy = await proxyTo(redis.url);
    const arrives = await pair(redis.url, proxy.url);
    const authority = await open({ redis: proxy.url });
    const { records } = engineOf(authority);
    await records.set('silent', 'before', 60_000);
    await arrives();
    proxy.silence();
    await expect(records.set('silent', 'during', 60_000)).rejects.toMatchObject(DOWN);
    await authority.createTenant('AVIS');
    proxy.heal();
    expect(await eventually(() => records.get('silent'))).toBe('before');
    await arrives();
  });

  test("the app's client keeps its prefix, and is neither connected, changed nor closed", async () => {
    const client = new Redis(`${redis.url}/3`, { keyPrefix: 'app:', lazyConnect: true, maxRetriesPerRequest: null });
    const events = client.eventNames();
    const authority = await open({ redis: client, prefix: 'authz' });
    const { records } = engineOf(authority);
    await records.set('secret-session-id', 'text', 60_000);
    await (
      await pair(client)
    )();
    expect([client.status, client.eventNames()]).toEqual(['wait', events]);
    expect(await client.keys('*')).toEqual([expect.stringMatching(/^app:authz:record:[\w-]{43}$/)]);
    await authority.close();
    expect(await client.ping()).toBe('PONG');

    client.on('error', () => {});
    const again = engineOf(await open({ redis: client }));
    await redis.stop();
    await expect(again.records.get('a')).rejects.toMatchObject(DOWN);
    client.disconnect();
  });

  test('a wrong password is reported, and not repeated', async () => {
    const locked = new RedisServer('--requirepass', 'right');
    await locked.start();
    const { records } = engineOf(await open({ redis: locked.url.replace('//', '//:hunter2@') }));
    const error = await records.get('a').catch((error) => error);
    await locked.remove();
    expect(error).toMatchObject({
      ...refusal('unavailable', 'or the password'),
      cause: { message: expect.stringContaining('WRONGPASS') },
    });
    expect(inspect(error, { depth: 20 })).not.toContain('hunter2');
  });

  test.each([
    ['out of memory', ['--maxmemory', '1']],
    ['ACL refused', ['--user', 'default', 'on', 'nopass', '~other:*', '&*', '+@all']],
    ['ACL refused', ['--user', 'default', 'on', 'nopass', '~*', '&*', '+@all', '-set', '-incr']],
  ])('a refusal is named as what it is: %s, with %j', async (message, settings) => {
    const server = new RedisServer(...settings);
    await server.start();
    const { records } = engineOf(await open({ redis: server.url }));
    const calls = await Promise.allSettled([records.set('a', 'text', 60_000), records.increment('n', 60_000)]);
    await server.remove();
    expect(calls).toMatchObject(Array(2).fill({ reason: refusal('unavailable', message) }));
  });

  test('run as the manual says for format 1, it brings no lease back from a snapshot', async () => {
    const line = codeBlocks('docs/operations.md', 'sh').find((block) => block.startsWith('redis-server'))!;
    const server = new RedisServer(...line.trim().split(' ').slice(1));
    await server.start();
    try {
      const { records } = engineOf(await open({ redis: server.url }));
      for (const key of ['ended', 'lasting']) await records.set(key, 'bob@UTSA', 60_000);
      const admin = new Redis(server.url);
      await admin.save().finally(() => admin.disconnect());
      await records.take('ended');
      await server.stop('SIGKILL');
      await server.start();
      expect(await eventually(() => records.get('lasting'))).toBe('bob@UTSA');
      expect(await records.get('ended')).toBeUndefined();
    } finally {
      await server.remove();
    }
  });

  test('the ACL in the manual is enough', async () => {
    const line = /^With an ACL.*/m.exec(readFileSync(join(ROOT, 'docs/operations.md'), 'utf8'))![0];
    const [patterns, ...commands] = [...line.matchAll(/`(.*?)`/g)].map(([, text]) => text!);
    const rules = [...patterns!.split(' '), ...commands.map((command) => `+${command}`)];
    const server = new RedisServer('--user', 'default', 'on', 'nopass', ...rules);
    await server.start();
    try {
      const { records } = engineOf(await open({ redis: server.url }));
      expect([await records.add('a', 'text', 60_000), await records.increment('n', 60_000)]).toEqual([true, 1]);
      expect([await records.get('a'), await records.take('a')]).toEqual(['text', 'text']);
      const arrives = await pair(server.url);
      await arrives();
    } finally {
      await server.remove();
    }
  });

  test('a cluster serves too', async () => {
    const settings = ['--cluster-port', `${await freePort()}`, '--cluster-announce-ip', '127.0.0.1'];
    const node = new RedisServer('--cluster-enabled', 'yes', ...settings);
    await node.start();
    const admin = new Redis(node.url);
    try {
      await admin.call('CLUSTER', 'ADDSLOTSRANGE', 0, 16383);
      await eventually(async () => expect(await admin.call('CLUSTER', 'INFO')).toContain('cluster_state:ok'));
      const cluster = new Cluster([{ host: '127.0.0.1', port: node.port }], { lazyConnect: true });
      expect(await engineOf(await open({ redis: cluster })).records.increment('n', 60_000)).toBe(1);
      await (
        await pair(cluster)
      )();
    } finally {
      admin.disconnect();
      await node.remove();
    }
  });
});
