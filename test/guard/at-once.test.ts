import { createHook } from 'node:async_hooks';
import { createGuard } from 'cttm/express';
import { openExample } from '../support/example';
import { openSite } from '../sso/app';

/** Runs a middleware, and tells whether it had gone on when it returned, and how many promises it made. */
function runOnce(middleware: (req: never, res: never, next: (error?: unknown) => void) => void, req: object) {
  const outcome = { wentOn: false, promises: 0 };
  const hook = createHook({ init: (_id, type) => void (type === 'PROMISE' && outcome.promises++) }).enable();
  middleware({ headers: {}, params: {}, ...req } as never, {} as never, (error) => (outcome.wentOn = !error));
  hook.disable();
  return outcome;
}

test("a guard whose answers are at hand makes no promise, for a session, a key or the app's user", async () => {
  let session: object | undefined;
  const site = await openSite({
    host: (app) =>
      app.use((req, _res, next) => {
        session = req.session;
        next();
      }),
  });
  await site.signIn();
  await site.authority.check('bob@UTSA', 'library%UTSA');
  const { key } = await site.utsa.issueKey('bob@UTSA');
  const [own, hosts] = [createGuard(site.authority), createGuard(site.authority, { user: () => 'bob@UTSA' })];
  const outcomes = [
    runOnce(own.require('library%UTSA'), { session }),
    runOnce(own.require('library%:tenant'), {
      headers: { authorization: `Bearer ${key}` },
      params: { tenant: 'UTSA' },
    }),
    runOnce(
      hosts.require(() => 'library%UTSA'),
      {},
    ),
    runOnce(hosts.identify(), {}),
  ];
  expect(outcomes).toEqual(Array(4).fill({ wentOn: true, promises: 0 }));
});

test('an Access that asks one thing again and again follows each change, and the clock', async () => {
  let now = Date.now();
  const { authority, utsa } = await openExample({ now: () => now });
  const access = await authority.accessOf('bob@UTSA');
  /** Often enough for what the Access keeps between questions to be used. */
  function allowed() {
    const round = () =>
      ['bob@UTSA', 'carol@UTSA'].filter((owner) => access.has('library%UTSA', { resource: { owner } })).join();
    const [first, ...later] = [round(), round(), round()];
    expect(later).toEqual([first, first]);
    return first;
  }
  const grant = (options: object) => utsa.grant('library%UTSA', { to: 'student#UTSA', ...options });
  const soon = () => new Date(now + 1_000);
  const steps: [() => unknown, string][] = [
    [() => undefined, 'bob@UTSA,carol@UTSA'],
    [() => grant({ when: 'resource.owner == user.name' }), 'bob@UTSA'],
    [() => utsa.updateUser('bob@UTSA', { suspended: true }), ''],
    [() => utsa.updateUser('bob@UTSA', { suspended: false, attributes: { boss: 'carol@UTSA' } }), 'bob@UTSA'],
    [() => grant({ when: 'resource.owner == user.attributes.boss' }), 'carol@UTSA'],
    [() => utsa.updateUser('bob@UTSA', { attributes: {} }), ''],
    [() => grant({ when: `now < timestamp("${soon().toISOString()}")` }), 'bob@UTSA,carol@UTSA'],
    [() => (now += 1_000), ''],
    [() => grant({ when: 'resource.owner == user.name', expiresAt: soon() }), 'bob@UTSA'],
    [() => (now += 1_000), ''],
    [() => grant({ when: 'resource.owner == user.name' }), 'bob@UTSA'],
    [() => utsa.grant('student#UTSA', { to: 'bob@UTSA', expiresAt: soon() }), 'bob@UTSA'],
    [() => (now += 1_000), ''],
    [() => utsa.grant('library%UTSA', { to: 'bob@UTSA' }), 'bob@UTSA,carol@UTSA'],
    [() => utsa.remove('bob@UTSA'), ''],
    [
      () =>
        utsa.apply([
          { op: 'create', name: 'dave@UTSA' },
          { op: 'grant', what: 'library%UTSA', to: 'dave@UTSA' },
        ]),
      '',
    ],
  ];
  const seen: unknown[] = [];
  for (const [change] of steps) {
    await change();
    seen.push(allowed());
  }
  expect(seen).toEqual(steps.map(([, expected]) => expected));
});
