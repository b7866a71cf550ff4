import type { AuthorityOptions } from 'cttm';
import { sessionStore } from 'cttm/express';
import { MemoryStore } from 'express-session';
import { Redis } from 'ioredis';
import { EndedSignIns, engineOf, memoryBulletin } from '../support/engine';
import { open, openExample } from '../support/example';
import { backUp, MONGO, restoreCollections, useMongo } from '../support/mongo';
import { describeWith } from '../support/programs';
import { REDIS, useRedis } from '../support/redis';
import { folderOfFormat } from '../support/released-stores';
import { scratchFolder } from '../support/scratch';
import { openSite, serve } from './app';
import { keysOf, logoutRequestXml, metadataOf, queryOf } from './provider';
import { Visitor } from './visitor';

type Site = Awaited<ReturnType<typeof serve>>;

const HOUR = 3_600_000;
const spanOf = (user: string, startedAt: number) => ({
  id: `${user} ${startedAt}`,
  user,
  startedAt,
  expiresAt: startedAt + HOUR,
});
const logOutAtProvider = ({ baseUrl, keys }: Site, saying = {}) => {
  const slo = `${baseUrl}/UTSA/saml/slo`;
  return new Visitor().send(`${slo}?${queryOf('SAMLRequest', logoutRequestXml(slo, saying), keys)}`);
};

/** The host's session store, which can go back to what it held. */
function hostStore() {
  const store = new MemoryStore() as MemoryStore & { sessions: object };
  return {
    session: { store },
    snapshot(saved = { ...store.sessions }) {
      return () => Object.assign(store.sessions, saved);
    },
  };
}

function onEachStore(options: () => AuthorityOptions) {
  test('a logout reaches a running process and a later one, and leaves the log alone', async () => {
    const [authority, { session, snapshot }] = [options(), hostStore()];
    const one = await openSite({ authority, session });
    const [gone, stays] = [(await one.signIn()).visitor, (await one.signIn()).visitor];
    const running = await open(authority);
    const [{ revision }, goBack] = [one.engine, snapshot()];
    await gone.post(`${one.baseUrl}/logout`);
    goBack();
    await engineOf(running).refresh();
    for (const site of [one, await serve(running, { session }), await serve(await open(authority), { session })]) {
      expect([await site.who(gone), await site.who(stays)]).toEqual(['nobody', 'bob@UTSA']);
    }
    expect(one.engine.revision).toBe(revision);
  });

  test('endings from racing processes all arrive, also those that a cut-off has replaced', async () => {
    const [authority, now] = [options(), Date.now()];
    const engines = [engineOf(await open(authority)), engineOf(await open(authority))];
    const spans = Array.from({ length: 240 }, (_, at) => spanOf('Bob@UTSA', now + at));
    await Promise.all(
      engines.map(async (engine, side) => {
        for (let from = side * 10; from < spans.length; from += 20) {
          await engine.endedSignIns.end(spans.slice(from, from + 10));
          await engine.refresh();
        }
      }),
    );
    for (const engine of [...engines, engineOf(await open(authority))]) {
      await engine.refresh();
      expect(spans.filter((span) => !engine.endedSignIns.has(span))).toEqual([]);
      const others = [spanOf('Bob@UTSA', now - 1), spanOf('Bob@UTSA', now + 240), spanOf('carol@UTSA', now - 1)];
      expect(others.map((span) => engine.endedSignIns.has(span))).toEqual([true, false, false]);
    }
  });
}

describe('in a folder', () => {
  onEachStore(() => ({ store: scratchFolder() }));

  test('a user who logs out in a loop leaves a bounded number of endings', async () => {
    const { endedSignIns, store } = engineOf(await open({ store: scratchFolder() }));
    for (let round = 0; round < 50; round++) {
      await endedSignIns.end(Array.from({ length: 10 }, (_, at) => spanOf('bob@UTSA', Date.now() + round * 10 + at)));
    }
    let stored = 0;
    await store.bulletin.noticesAfter(0, () => stored++);
    expect(stored).toBeLessThanOrEqual(111);
    expect(endedSignIns['byId'].size).toBeLessThanOrEqual(110);
  });
});

describeWith([MONGO], 'on MongoDB', () => {
  const mongo = useMongo();
  onEachStore(() => ({ store: mongo.freshUrl() }));

  test('after a restore, a running process keeps the old logouts and learns of new ones', async () => {
    const store = mongo.freshUrl();
    const [writer, reader] = [engineOf(await open({ store })), engineOf(await open({ store }))];
    const [backup, spans] = [await backUp(store), [0, 1, 2].map((at) => spanOf('bob@UTSA', Date.now() + at))];
    for (const span of spans.slice(0, 2)) await writer.endedSignIns.end([span]);
    await reader.refresh();
    await restoreCollections(store, { cttm_bulletin: backup.cttm_bulletin! });
    await writer.endedSignIns.end(spans.slice(2));
    await reader.refresh();
    expect(spans.map((span) => reader.endedSignIns.has(span))).toEqual([true, true, true]);
  });
});

test('a store that has lost its logouts signs everyone out', async () => {
  const { session } = hostStore();
  const [before, after] = [await openSite({ session }), await openSite({ session })];
  const { visitor } = await before.signIn();
  await after.signIn();
  expect([await before.who(visitor), await after.who(visitor)]).toEqual(['bob@UTSA', 'nobody']);
});

test('a logout that the store refuses is answered 503, and can be repeated', async () => {
  const site = await openSite();
  const { visitor } = await site.signIn();
  jest.spyOn(site.engine.store.bulletin, 'post').mockRejectedValueOnce(new Error()).mockRejectedValueOnce(new Error());
  expect((await visitor.post(`${site.baseUrl}/logout`)).status).toBe(503);
  expect((await logOutAtProvider(site)).status).toBe(503);
  await logOutAtProvider(site);
  expect(await site.who(visitor)).toBe('nobody');
});

test("a tenant's endings are bounded too, spare other tenants, and go once they have expired", async () => {
  let now = 0;
  const ended = new EndedSignIns(memoryBulletin(), () => now);
  await ended.end(Array.from({ length: 100_000 }, (_, at) => spanOf(`u${at}@UTSA`, at)));
  await ended.end([spanOf('ann@AVIS', 5), spanOf('bob@UTSA', 100_000)]);
  expect(ended['byId'].size).toBe(50_002);
  const spans = [spanOf('u7@UTSA', 7), spanOf('new@UTSA', ended.startFor('new@UTSA')), spanOf('u7@AVIS', 7)];
  expect(spans.map((span) => ended.has(span))).toEqual([true, false, false]);
  now = 2 * HOUR;
  for (let poll = 0; poll < 30; poll++) await ended.follow({ serial: 0, called: 0 });
  expect(ended['groups'].size).toBe(0);
});

test('of many logouts at once, only one sorts a full group and replaces its older half', async () => {
  const bulletin = memoryBulletin();
  const ended = new EndedSignIns(bulletin, () => 0);
  const spans = Array.from({ length: 121 }, (_, at) => spanOf('bob@UTSA', at));
  await ended.end(spans.slice(0, 100));
  const post = jest.spyOn(bulletin, 'post').mockRejectedValueOnce(new Error('down'));
  await expect(ended.end([spans[100]!])).rejects.toThrow('down');
  await Promise.all(spans.slice(100).map((span) => ended.end([span])));
  expect(post.mock.calls.map(([, superseded]) => superseded.length).filter(Boolean)).toEqual([50, 50]);
  expect(spans.filter((span) => !ended.has(span))).toEqual([]);
});

describeWith([REDIS], 'with Redis', () => {
  const redis = useRedis();

  /** Gives what puts Redis back as it is now. */
  async function snapshotRedis() {
    const client = new Redis(redis.url);
    const dumps = await Promise.all((await client.keys('*')).map(async (key) => [key, await client.dumpBuffer(key)]));
    return async () => {
      await client.flushall();
      for (const [key, dump] of dumps) await client.restore(key!, 0, dump!);
      client.disconnect();
    };
  }

  test('a logout survives its going back to an older state', async () => {
    const { authority, utsa } = await openExample({ redis: redis.url });
    await utsa.configureSso({ saml: { metadata: metadataOf([await keysOf('idp')]) } });
    const site = await serve(authority, { session: { store: sessionStore(authority) } });
    const [gone, stays] = [(await site.signIn()).visitor, (await site.signIn()).visitor];
    const goBack = await snapshotRedis();
    await gone.post(`${site.baseUrl}/logout`);
    await goBack();
    expect([await site.who(gone), await site.who(stays)]).toEqual(['nobody', 'bob@UTSA']);
  });

  test('while it is down, sessions go on, and the user or the provider can end them', async () => {
    const site = await openSite({ authority: { redis: redis.url } });
    await site.utsa.configureSso({ saml: { metadata: metadataOf([site.keys], { hasLogout: true }) } });
    const [bob, carol] = [(await site.signIn()).visitor, (await site.signIn({ nameId: 'carol' })).visitor];
    await redis.stop();
    expect([await site.who(bob), await site.who(carol)]).toEqual(['bob@UTSA', 'carol@UTSA']);
    await logOutAtProvider(site);
    expect((await carol.post(`${site.baseUrl}/logout`)).text).toContain('perhaps not at your organisation');
    expect([await site.who(bob), await site.who(carol)]).toEqual(['nobody', 'nobody']);
  });

  test('sessions from before the upgrade stay ended, go on, and can be ended for good', async () => {
    const [store, { session, snapshot }] = [folderOfFormat(1), hostStore()];
    const authority = await open({ store, redis: redis.url });
    const [site, { records }] = [await serve(authority, { session }), engineOf(authority)];
    await authority.tenant('UTSA').configureSso({ saml: { metadata: metadataOf([site.keys]) } });
    const added = jest.spyOn(records, 'add');
    const visitors: Visitor[] = [];
    for (const nameId of ['a', 'b', 'c', 'd']) visitors.push((await site.signIn({ nameId })).visitor);
    const everyone = async () => (await Promise.all(visitors.map(site.who))).join(' ');

    // As cttm 0.1 does: it logs A out by deleting the lease, and C's lease says nothing of its sign-in.
    const [a, , c] = added.mock.calls.filter(([key]) => key.includes(':lease:'));
    await records.take(a![0]);
    await records.set(c![0], JSON.stringify({ id: JSON.parse(c![1]).id }), HOUR);
    await authority.upgrade();
    expect(await everyone()).toBe('nobody b@UTSA c@UTSA d@UTSA');

    const goBack = [snapshot(), await snapshotRedis()];
    await visitors[1]!.post(`${site.baseUrl}/logout`);
    await logOutAtProvider(site, { nameId: 'c' });
    for (const each of goBack) await each();
    expect(await everyone()).toBe('nobody nobody nobody d@UTSA');
  });
});
