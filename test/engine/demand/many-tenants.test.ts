import { type Authority, openAuthority } from 'cttm';
import { createGuard } from 'cttm/express';
import express from 'express';
import request from 'supertest';
import { create, grant } from '../../support/changes';
import { Demand, engineOf } from '../../support/engine';
import { LITTLE_ROOM, open } from '../../support/example';
import { scratchFolder } from '../../support/scratch';
import { crowdOut, noteLoads, numbered } from './support';

const PARTNERS = numbered('partner', 80);
const STRANGERS = numbered('stranger', 200);
const CLIENTS = PARTNERS.slice(0, 40);
let store: string;
let whole: Authority;

/**
 * Each partner's staff use HUB. Ann is on the staff of 40. Bob is on that of one, and of every stranger.
 * The strangers state trusts that HUB and SHOP have not answered, and give a role to HOME's clerks.
 */
beforeAll(async () => {
  whole = await openAuthority({ store: (store = scratchFolder()) });
  const [hub, shop, home] = await Promise.all(['HUB', 'SHOP', 'HOME'].map((name) => whole.createTenant(name)));
  await hub.apply([...create('client#HUB', 'use%HUB', 'other%HUB'), grant('use%HUB', 'client#HUB')]);
  await home.apply([...create('ann@HOME', 'bob@HOME', 'cy@HOME', 'clerk#HOME'), grant('clerk#HOME', 'cy@HOME')]);
  await shop.create('buy%SHOP');
  await shop.trust('HOME', 'alpha');
  await shop.grant('buy%SHOP', { to: 'clerk#HOME' });
  await Promise.all(
    [...PARTNERS, ...STRANGERS].map(async (name) => {
      const [tenant, staff] = [await whole.createTenant(name), `staff#${name}`];
      await tenant.apply([...create(staff, `work%${name}`), grant(`work%${name}`, staff)]);
      if (CLIENTS.includes(name)) await tenant.grant(staff, { to: 'ann@HOME' });
      if (STRANGERS.includes(name) || name === 'partner7') await tenant.grant(staff, { to: 'bob@HOME' });
      if (STRANGERS.includes(name)) {
        await Promise.all([tenant.trust('HUB', 'beta'), tenant.trust('SHOP', 'beta'), tenant.trust('HOME', 'alpha')]);
        return tenant.grant(staff, { to: 'clerk#HOME' });
      }
      await hub.trust(name, 'gamma', { scope: ['client#HUB'] });
      await tenant.grant('client#HUB', { to: staff, when: 'user.tenant == "HOME"' });
    }),
  );
});
afterAll(() => whole.close());

const answersOf = (access, permission: string) => [
  access.has(permission),
  access.permissions(permission.split('%')[1]),
  JSON.stringify(access.filter(permission)),
];

/** A route that answers about one permission, once all that is not kept for it has been pushed out. */
async function routeFor(user: string, guarded: (guard) => express.Handler, permission: string) {
  const lean = await open({ store, onDemand: LITTLE_ROOM });
  const app = express().get('/{:tenant}', guarded(createGuard(lean, { user: () => user })), async (req, res) => {
    await crowdOut(lean);
    res.json(answersOf(req.access, permission));
  });
  const reads = noteLoads(lean);
  return { get: (path = '/') => request(app).get(path), loaded: () => reads.flat() };
}

describe.each([
  ['ann@HOME', 'use%HUB', 'use%HUB'],
  ['ann@HOME', 'use%HUB', 'other%HUB'],
  ['bob@HOME', 'use%HUB', 'use%HUB'],
  ['bob@HOME', 'use%HUB', 'other%HUB'],
  ['bob@HOME', 'work%stranger9', 'work%stranger9'],
  ['cy@HOME', 'buy%SHOP', 'buy%SHOP'],
])('%s, who holds %s, gets the same answers about %s', (user, held, asked) => {
  const tenant = asked.split('%')[1];
  const expected = async () => answersOf(await whole.accessOf(user), asked);

  test.each([
    ['require', (guard) => guard.require(held)],
    ['identify', (guard) => guard.identify()],
  ])('behind %s, and no other stranger is loaded', async (_, guarded) => {
    const { get, loaded } = await routeFor(user, guarded, asked);
    expect((await get(`/${tenant}`)).body).toEqual(await expected());
    expect(loaded().filter((name) => name.startsWith('stranger') && name !== tenant)).toEqual([]);
  });

  test('on a route with no tenant', async () => {
    const { get } = await routeFor(user, (guard) => guard.identify(), asked);
    expect((await get()).body).toEqual(await expected());
  });
});

test.each([
  [['STAFF#partner7', 'staff#partner70', 'none#nowhere', 'no name'], true],
  [['staff#partner70'], false],
  [['client#hub', 'staff#partner70'], true],
])('the active roles %j need not be of tenants that are held', async (roles, isAllowed) => {
  const lean = await open({ store, onDemand: LITTLE_ROOM });
  const answers = answersOf(await lean.accessOf('ann@HOME', { roles }), 'use%HUB');
  expect(answers).toEqual(answersOf(await whole.accessOf('ann@HOME', { roles }), 'use%HUB'));
  expect(answers[0]).toBe(isAllowed);
});

test("a tenant that a route has missed is loaded ahead for that user's later requests", async () => {
  const { get } = await routeFor('bob@HOME', (guard) => guard.require('use%HUB'), 'work%stranger9');
  expect((await get()).status).toBe(503);
  for (let times = 0; times < 2; times++) expect((await get()).body).toEqual([true, ['work%stranger9'], '{}']);
});

test('loading ahead stops at its bound, and what is asked for is still answered', async () => {
  const lean = await open({ store, onDemand: LITTLE_ROOM });
  const reads = noteLoads(lean);
  const heavy = jest.spyOn(Demand.prototype, 'size').mockImplementation(function () {
    return { partitions: this.pinned.size, bytes: this.pinned.size * 10e6 };
  });
  try {
    const first = await lean.accessOf('bob@HOME');
    expect(reads.flat().length).toBeLessThan(20);
    const left = STRANGERS.find((name) => engineOf(lean).view.gaps.lacks(name));
    expect(() => first.has(`work%${left}`)).toThrow(expect.objectContaining({ code: 'unavailable' }));
    expect((await lean.accessOf('bob@HOME')).has(`work%${left}`)).toBe(true);
  } finally {
    heavy.mockRestore();
  }
});
