import { inspect } from 'node:util';
import { openAuthority } from 'cttm';
import mongoose9 from 'mongoose';
import mongoose8 from 'mongoose8';
import { engineOf } from '../../support/engine';
import { proxyTo } from '../../support/proxy';
import { open, openExample, refusal } from '../../support/example';
import { backUp, isSettled, MONGO, useMongo } from '../../support/mongo';
import { describeWith } from '../../support/programs';
import { eventually, freePort } from '../../support/scratch';

const failureOf = (options) =>
  openAuthority(options).then(
    (authority) => authority.close(),
    (error) => error,
  );

describe('a store option that is wrong', () => {
  test.each([
    ['mongodb://app:hunter2@', 'give a host'],
    ['mongodb://app:hunter2@x@127.0.0.1/db', 'percent-encode'],
    ['mongodb://127.0.0.1:1/hunter2@127.0.0.1/db', 'percent-encode'],
    ['mongodb://app:hunter2%zz@127.0.0.1:1/db', 'percent-encode'],
    ['mongodb://app:hunter2@127.0.0.1:port/db', 'check its hosts'],
    ['mongodb://app:hunter2@127.0.0.1:1/db?colour=red', 'hosts and options'],
    ['mongo://app:hunter2@127.0.0.1:1/db', 'store must be'],
    [' mongodb://app:hunter2@127.0.0.1:1/db', 'store must be'],
  ])('%s is refused without its password', async (store, message) => {
    const error = await failureOf({ store });
    expect(error).toMatchObject(refusal('invalid', message));
    expect(inspect(error, { depth: 20 })).not.toContain('hunter2');
  });

  test('mongoose itself is no connection', async () => {
    expect(await failureOf({ store: mongoose9 })).toMatchObject(refusal('invalid', 'mongoose.connection'));
  });

  test.each(['', 'a.b', '$x', 'x'.repeat(41), 7, null])('the prefix %j is refused', async (prefix) => {
    expect(await failureOf({ prefix })).toMatchObject(refusal('invalid', 'prefix must be'));
  });

  test('a server that is not there, and a connection that never opens, are unavailable', async () => {
    const [absent, unopened] = await Promise.all([
      failureOf({ store: `mongodb://app:hunter2@127.0.0.1:${await freePort()}/db` }),
      failureOf({ store: new mongoose9.Mongoose().createConnection() }),
    ]);
    expect(absent).toMatchObject(refusal('unavailable', 'MongoDB cannot be opened'));
    expect(inspect(absent, { depth: 20 })).not.toContain('hunter2');
    expect(unopened).toMatchObject(refusal('unavailable', 'Connect it'));
  });
});

describeWith([MONGO], "the app's own connection", () => {
  const server = useMongo();

  describe.each([mongoose8, mongoose9])('of mongoose $version', ({ Mongoose }) => {
    let app;
    beforeEach(() => {
      app = new Mongoose();
    });
    afterEach(() => app.disconnect());

    test('serves two authorities while it is still connecting, and is left as it was', async () => {
      const plugin = jest.fn();
      app.plugin(plugin);
      const connecting = app.connect(server.freshUrl(), { bufferCommands: false });
      const { connection } = app;
      const [{ authority, shareDiscount }, other] = await Promise.all([
        openExample({ store: connection }),
        open({ store: connection }),
        connecting,
      ]);
      const { revision } = await shareDiscount();
      await authority.close();
      expect(await other.check('bob@UTSA', 'discount%AVIS', { atLeast: revision })).toBe(true);
      await eventually(async () => expect(await connection.db.collection('cttm_users').countDocuments()).toBe(3));
      await other.close();

      expect([connection.modelNames(), Object.keys(connection.collections), plugin.mock.calls]).toEqual([[], [], []]);
      expect(await connection.db.command({ ping: 1 })).toMatchObject({ ok: 1 });
    });

    test('is read and written on the primary with majority concern, whatever it is set to', async () => {
      const lax = { readPreference: 'secondaryPreferred', readConcernLevel: 'local', w: 0, monitorCommands: true };
      const { connection } = await app.connect(server.freshUrl(), lax);
      const sent = [];
      connection.getClient().on('commandStarted', ({ command }) => sent.push(command));
      const { authority } = await openExample({ store: connection });
      await engineOf(authority).records.increment('n', 60_000);
      await authority.close();

      const reads = sent.filter((command) => command.find);
      const writes = sent.filter((command) => command.insert ?? command.update ?? command.findAndModify);
      expect(new Set(reads.map((read) => read.readConcern?.level))).toEqual(new Set(['majority']));
      expect(new Set(writes.map((write) => write.writeConcern?.w))).toEqual(new Set(['majority']));
      expect(JSON.stringify(reads)).not.toContain('secondary');
    });

    test('gets back the sockets of calls that timed out', async () => {
      const proxy = await proxyTo(server.freshUrl());
      const { connection } = await app.connect(proxy.url, { minPoolSize: 10, maxPoolSize: 10 });
      const authority = await open({ store: connection });
      await eventually(async () => expect(await isSettled(proxy.url)).toBe(true));
      const { records, store } = engineOf(authority);
      const busy = new Set();
      const client = connection.getClient();
      client.on('connectionCheckedOut', ({ connectionId }) => busy.add(connectionId));
      client.on('connectionCheckedIn', ({ connectionId }) => busy.delete(connectionId));

      proxy.silence();
      const calls = await Promise.allSettled([
        records.get('a'),
        records.set('a', 'text', 60_000),
        records.take('a'),
        records.increment('n', 60_000),
        store.fence!(),
        store.history({ after: 0, before: 9, limit: 1 }),
      ]);
      expect(calls).toMatchObject(Array(6).fill({ reason: refusal('unavailable', 'cannot be reached') }));
      await authority.close();
      await eventually(() => expect([...busy]).toEqual([]), 5_000);
      proxy.hangUp();
      proxy.heal();
    });

    test('cannot make a change hang when it goes silent', async () => {
      const proxy = await proxyTo(server.freshUrl());
      const authority = await open({ store: (await app.connect(proxy.url)).connection });
      proxy.silence();
      await expect(authority.createTenant('AVIS')).rejects.toMatchObject(refusal('unavailable', 'cannot be reached'));
      proxy.heal();
      // By the app's own settings, its driver would wait 40 s before it gave up a silent monitor.
      proxy.hangUp();
      await eventually(() => authority.createTenant('AVIS'));
    });
  });

  test('prefixes keep two policies apart in one database', async () => {
    const store = server.freshUrl();
    const [one, two] = await Promise.all([open({ store, prefix: 'one' }), open({ store, prefix: 'two' })]);
    expect(await one.createTenant('AVIS')).toMatchObject({ revision: 1 });
    expect(await two.createTenant('AVIS')).toMatchObject({ revision: 1 });
    expect(new Set(Object.keys(await backUp(store)).map((name) => name.split('_')[0]))).toEqual(
      new Set(['one', 'two']),
    );
  });
});
