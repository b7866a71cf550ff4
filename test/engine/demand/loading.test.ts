import { type AuthorityOptions, openAuthority } from 'cttm';
import { createGuard } from 'cttm/express';
import express from 'express';
import request from 'supertest';
import { inOneStep } from '../../../src/base/work';
import { create, grant } from '../../support/changes';
import { engineOf } from '../../support/engine';
import { LITTLE_ROOM, open, openExample, refusal } from '../../support/example';
import { eventually, scratchFolder } from '../../support/scratch';
import { crowdOut, isHeld, noteLoads, numbered } from './support';

const DISCOUNT = ['bob@UTSA', 'discount%AVIS'] as const;

async function example(onDemand: AuthorityOptions['onDemand'] = LITTLE_ROOM) {
  const store = scratchFolder();
  const writer = await openExample({ store });
  await writer.shareDiscount();
  await (await writer.authority.createTenant('HERTZ')).create('rent%HERTZ');
  const lean = await open({ store, onDemand });
  return { ...writer, store, lean, reads: noteLoads(lean) };
}

test.each([1, 'yes', null, { memoryMb: 0 }, { memoryMb: '64' }, { memoryMb: NaN }, { memory: 1 }])(
  'onDemand: %j is refused',
  (onDemand) =>
    expect(openAuthority({ onDemand } as object)).rejects.toMatchObject(refusal('invalid', /onDemand|memoryMb/)),
);

test('a store in memory holds everything', async () => {
  const { authority } = await openExample({ store: undefined, onDemand: LITTLE_ROOM });
  expect(engineOf(authority).view.gaps).toBeUndefined();
});

test('checks that come together share one load, and a held one needs none', async () => {
  const { lean, reads } = await example(true);
  expect(isHeld(lean, 'AVIS')).toBe(false);
  expect(await Promise.all([lean.check(...DISCOUNT), lean.check('BOB@utsa', 'refund%avis')])).toEqual([true, false]);
  expect(await lean.check(...DISCOUNT)).toBe(true);
  expect(engineOf(lean).lookUp(...DISCOUNT)).toBe(true);
  expect(reads).toEqual([['utsa', 'avis']]);
});

test('a change to a tenant that was dropped holds when it is loaded again', async () => {
  const { lean, avis } = await example();
  expect([await lean.check(...DISCOUNT), await lean.check(...DISCOUNT)]).toEqual([true, true]);
  await lean.check('bob@UTSA', 'rent%HERTZ');
  await eventually(() => expect([isHeld(lean, 'UTSA'), isHeld(lean, 'AVIS')]).toEqual([true, false]));
  const { revision } = await avis.revoke('discount%AVIS', { from: 'customer#AVIS' });
  expect(await lean.check(...DISCOUNT, { atLeast: revision })).toBe(false);
  expect(await lean.check(...DISCOUNT)).toBe(false);
});

test('a chain through a third tenant counts though only its two ends are held', async () => {
  const { authority, lean, avis, utsa } = await example(true);
  const hertz = authority.tenant('HERTZ');
  await hertz.apply([...create('driver#HERTZ'), { op: 'trust', trustee: 'UTSA', type: 'alpha' }]);
  await hertz.grant('driver#HERTZ', { to: 'student#UTSA' });
  await engineOf(lean).refresh();
  for (let times = 0; times < 2; times++) expect(await lean.check('bob@UTSA', 'refund%AVIS')).toBe(false);
  expect([engineOf(lean).lookUp('bob@UTSA', 'refund%AVIS'), isHeld(lean, 'HERTZ')]).toEqual([false, false]);

  await avis.trust('UTSA', 'alpha');
  await avis.trust('HERTZ', 'alpha');
  await avis.grant('refund%AVIS', { to: 'driver#HERTZ' });
  const { revision } = await utsa.create('dave@UTSA');
  expect(await lean.check('bob@UTSA', 'refund%AVIS', { atLeast: revision })).toBe(true);
});

test('a tenant that is not held is never taken for one that does not exist, even by work that catches errors', async () => {
  const { lean } = await example();
  const engine = engineOf(lean);
  expect(() => engine.view.tenant('AVIS')).toThrow(expect.objectContaining(refusal('unavailable')));
  await expect(lean.createTenant('avis')).rejects.toMatchObject(refusal('conflict'));
  const careless = (view) => {
    try {
      return view.tenant('HERTZ').name;
    } catch {
      return 'none';
    }
  };
  expect(await engine.peek(careless)).toBe('HERTZ');
  await crowdOut(lean);
  expect(await engine.read((view) => inOneStep(() => careless(view)))).toBe('HERTZ');
});

test('keys, invitations, domains and deleted names are found though no tenant is named', async () => {
  const { authority, lean, avis } = await example();
  const [{ key, id }, { token }] = [await avis.issueKey('ann@AVIS'), await avis.invite('customer#AVIS')];
  await authority.applyPolicy('{ "version": 1, "tenants": { "AVIS": { "domains": ["avis.example"] } } }');
  await authority.deleteTenant('HERTZ');
  const app = express().get('/', createGuard(lean).require('tenant.manage%AVIS'), (_, res) => void res.end());
  const status = async () => (await request(app).get('/').auth(key, { type: 'bearer' })).status;

  expect(await status()).toBe(200);
  await crowdOut(lean);
  expect(await lean.acceptInvitation(token, 'carol@UTSA')).toMatchObject({ role: 'customer#AVIS' });
  await crowdOut(lean);
  const claim = lean.applyPolicy('{ "version": 1, "tenants": { "UTSA": { "domains": ["avis.example"] } } }');
  await expect(claim).rejects.toMatchObject(refusal('conflict', 'a domain of AVIS'));
  await expect(lean.createTenant('Hertz', { as: 'ann@AVIS' })).rejects.toMatchObject(refusal('conflict', 'deleted'));
  await avis.revokeKey(id);
  await engineOf(lean).refresh();
  expect(await status()).toBe(401);
});

test("a guard's tenants stay until its response ends, and has throws for what it cannot know", async () => {
  const { lean } = await example();
  const guard = createGuard(lean, { user: () => 'bob@UTSA' });
  const app = express()
    .get('/:tenant', guard.require('discount%:tenant'), async (req, res) => {
      await crowdOut(lean);
      res.json([req.access.tenant, req.access.permissions('avis'), req.access.has('rent%HERTZ')]);
    })
    .get('/', guard.require('library%UTSA'), (req, res) => void res.json(req.access.has('discount%AVIS')));
  expect((await request(app).get('/avis')).body).toEqual(['AVIS', ['discount%AVIS'], false]);
  await eventually(async () => {
    await crowdOut(lean);
    expect(isHeld(lean, 'AVIS')).toBe(false);
  });
  expect((await request(app).get('/')).status).toBe(503);
});

test("accessOf keeps the user's tenants, and loads one that the user gains later", async () => {
  const { authority, lean } = await example();
  const access = await lean.accessOf('bob@UTSA');
  await crowdOut(lean);
  expect([access.has('discount%AVIS'), access.has('rent%HERTZ'), access.permissions('HERTZ')]).toEqual([
    true,
    false,
    [],
  ]);
  await authority.tenant('HERTZ').apply([...create('driver#HERTZ'), grant('rent%HERTZ', 'driver#HERTZ')]);
  await authority.tenant('HERTZ').grant('driver#HERTZ', { to: 'bob@UTSA' });
  await engineOf(lean).refresh();
  expect(() => access.has('rent%HERTZ')).toThrow(expect.objectContaining(refusal('unavailable', 'not in memory')));
  await eventually(() => expect(access.has('rent%HERTZ')).toBe(true));
});

test('closing during a long load lets it end, and starts no other', async () => {
  const { lean, utsa, reads } = await example();
  await utsa.apply(create(...numbered('u'.repeat(200), 2_000).map((user) => `${user}@UTSA`)));
  await engineOf(lean).refresh();
  const answer = lean.check(...DISCOUNT).catch(({ code }) => code);
  while (reads.length === 0) await new Promise(setImmediate);
  await lean.close();
  expect([true, 'unavailable']).toContain(await answer);
  await expect(engineOf(lean).store.loadPartitions(['hertz'])).rejects.toThrow('closed');
});

describe('among many tenants', () => {
  const PARTNERS = numbered('partner', 150);
  const STRANGERS = numbered('stranger', 150);
  const CATALOG = { permissions: ['read'], roles: { viewer: { permissions: ['read'] } } };
  let store: string;

  /** Each partner's staff use HUB, and Bob is a member in every stranger and in one partner. */
  beforeAll(async () => {
    const authority = await openAuthority({ store: (store = scratchFolder()) });
    const [hub, home] = [await authority.createTenant('HUB'), await authority.createTenant('HOME')];
    await hub.apply([...create('client#HUB', 'use%HUB', 'other%HUB', 'viewer#HUB'), grant('use%HUB', 'client#HUB')]);
    await home.create('bob@HOME');
    await Promise.all(
      [...PARTNERS, ...STRANGERS].map(async (name) => {
        const [tenant, staff] = [await authority.createTenant(name), `staff#${name}`];
        await tenant.apply([...create(staff, `u@${name}`), grant(staff, `u@${name}`)]);
        if (STRANGERS.includes(name) || name === 'partner7') await tenant.grant(staff, { to: 'bob@HOME' });
        if (STRANGERS.includes(name)) return;
        await hub.trust(name, 'gamma', { scope: ['client#HUB'] });
        await tenant.grant('client#HUB', { to: staff });
      }),
    );
    await authority.defineCatalog(CATALOG);
    await authority.close();
  });

  async function openLean() {
    const lean = await open({ store, onDemand: LITTLE_ROOM });
    return { lean, reads: noteLoads(lean) };
  }

  test.each([
    ['u@partner3', 'use%HUB', true, ['partner3', 'hub']],
    ['u@stranger3', 'use%HUB', false, ['stranger3', 'hub']],
    ['bob@HOME', 'use%HUB', true, ['home', 'hub', 'partner7']],
    ['bob@HOME', 'other%HUB', false, ['home', 'hub']],
    ['bob@HOME', 'read%stranger3', false, ['home', 'stranger3']],
  ])('a check of %s for %s loads only what it needs', async (user, permission, allowed, loaded) => {
    const { lean, reads } = await openLean();
    expect([await lean.check(user, permission), reads.flat()]).toEqual([allowed, loaded]);
  });

  test('stating the same catalog again loads only the tenants that keep a role of its', async () => {
    const { lean, reads } = await openLean();
    expect(await lean.defineCatalog(CATALOG)).toMatchObject({ changed: false, notAdopted: ['viewer#HUB'] });
    expect(reads.flat()).toEqual([expect.stringMatching(/^#/), 'hub']);
  });

  const clients = STRANGERS.map((name) => grant('client#HUB', `u@${name}`));
  test.each(
    Object.entries({
      'a cascade': async (authority) => (await authority.tenant('HUB', { dryRun: true }).delete()).totals,
      'a batch': async (authority) => (await authority.tenant('HUB').apply(clients, { dryRun: true })).totals,
      'a list': (authority) => authority.holdersOf('use%HUB'),
      "a user's tenants": (authority) => authority.tenantsOf('bob@HOME'),
      'a pruned catalog': (authority) => authority.defineCatalog({ permissions: ['x'] }, { prune: true, dryRun: true }),
      'a whole export': (authority) => authority.exportPolicy(),
    }),
  )('%s loads its tenants together, gives what it would with all held, and lets them go', async (_, ask) => {
    const { lean, reads } = await openLean();
    expect(await ask(lean)).toEqual(await ask(await open({ store })));
    expect(reads.length).toBeLessThan(10);
    await eventually(() =>
      expect([...PARTNERS, ...STRANGERS].filter((each) => isHeld(lean, each)).length).toBeLessThan(3),
    );
  });
});

test('a chain through many tenants takes few tries', async () => {
  const [store, names] = [scratchFolder(), numbered('t', 120)];
  const authority = await open({ store });
  await Promise.all(names.map(async (name) => (await authority.createTenant(name)).create(`r#${name}`)));
  await Promise.all(names.slice(1).map((name, at) => authority.tenant(name).trust(`t${at}`, 'alpha')));
  await Promise.all(names.slice(1).map((name, at) => authority.tenant(name).grant(`r#${name}`, { to: `r#t${at}` })));
  await authority.tenant('t0').trust('t119', 'alpha');
  const engine = engineOf(await open({ store, onDemand: LITTLE_ROOM }));
  let tries = 0;
  const last = await engine.read(function* (view) {
    tries++;
    for (let role = 'r#t0'; ; yield) {
      const [link] = view.grantsTo(role, 'role');
      if (!link) return role;
      role = link.what;
    }
  });
  expect([last, tries < 20]).toEqual(['r#t119', true]);
});
