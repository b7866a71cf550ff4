import { openAuthority } from 'cttm';
import { replicaOf } from '../support/engine';
import { open } from '../support/example';
import { scratchFolder } from '../support/scratch';

const CATALOG = {
  version: 1,
  permissions: ['read', 'Edit'],
  roles: { viewer: { permissions: ['read'] }, owner: { inherits: ['viewer', 'tenant.admin'], permissions: ['Edit'] } },
};

/** Ann owns acme. Bob's role at sparks inherits acme's `owner`. */
async function openPartners(options = {}) {
  const authority = await open({ onDemand: false, ...options });
  await authority.defineCatalog(CATALOG);
  const [acme, sparks] = [await authority.createTenant('acme'), await authority.createTenant('sparks')];
  await acme.create('ann@acme');
  await acme.grant('owner#acme', { to: 'ann@acme' });
  await acme.trust('sparks', 'gamma', { scope: ['owner#acme'] });
  await sparks.apply([
    { op: 'create', name: 'bob@sparks' },
    { op: 'grant', what: 'viewer#sparks', to: 'bob@sparks' },
    { op: 'grant', what: 'owner#acme', to: 'viewer#sparks' },
  ]);
  return { authority, acme, sparks };
}

const reachIn = (authority) => replicaOf(authority).policy.reach;

/** How many steps a check walks for tables. */
async function stepsFor(authority, user, permission) {
  const before = reachIn(authority).walked;
  expect(await authority.check(user, permission)).toBe(true);
  return reachIn(authority).walked - before;
}

test.each(['ann@acme', 'bob@sparks'])(
  '%s holds a permission of the catalog in any spelling, and nothing like it',
  async (user) => {
    const { authority } = await openPartners();
    const access = await authority.accessOf(user);
    const ask = async (permission) => [await authority.check(user.toUpperCase(), permission), access.has(permission)];
    for (const same of ['Edit%acme', 'edit%ACME']) expect(await ask(same)).toEqual([true, true]);
    const others = ['edit%', 'edit', '%acme', 'edit%acm', 'edit%acmee', 'edit%sparks', 'edit#acme', 'edit%%acme'];
    for (const other of [...others, 'edit%x@acme', 'edit%x%acme', 'edit%acme%acme', 'edit%acme ', 'owner#acme']) {
      expect([other, await ask(other)]).toEqual([other, [false, false]]);
    }
    expect(await authority.check('owner#acme', 'edit%acme')).toBe(false);
    expect(await authority.check(user, 'tenant.manage%acme')).toBe(user === 'ann@acme');
  },
);

test('a role that no tenant has touched takes no table, even one that inherits tenant.admin', async () => {
  const { authority, acme } = await openPartners();
  const { bytes } = reachIn(authority);
  await acme.grant('viewer#acme', { to: 'bob@sparks' });
  await acme.grant('owner#acme', { to: 'bob@sparks' });
  expect([await stepsFor(authority, 'bob@sparks', 'tenant.read%acme'), reachIn(authority).bytes]).toEqual([0, bytes]);
  await acme.create('print%acme');
  await acme.grant('print%acme', { to: 'tenant.admin#acme' });
  expect(await authority.check('ann@acme', 'print%acme')).toBe(true);
  expect(reachIn(authority).bytes).toBeGreaterThan(bytes);
});

const below = (rank: number) => Array.from({ length: rank }, (_, at) => `rank${at}`);

test.each([
  [3, 'in a chain', (rank) => below(rank).slice(-1)],
  [70, 'in a chain', (rank) => below(rank).slice(-1)],
  [70, 'side by side', (rank) => (rank === 69 ? below(rank) : [])],
])('the top of %i roles %s follows what a tenant does at the bottom', async (depth, _shape, juniorsOf) => {
  const authority = await open({ onDemand: false });
  const acme = await authority.createTenant('acme');
  await acme.apply(['ann@acme', 'rank0#acme', 'print%acme'].map((name) => ({ op: 'create', name })));
  const ranks = Array.from({ length: depth }, (_, at) => [
    `rank${at}`,
    at === 0 ? { permissions: ['read'] } : { inherits: juniorsOf(at) },
  ]);
  await authority.defineCatalog({ version: 1, permissions: ['read'], roles: Object.fromEntries(ranks) });
  await acme.grant(`rank${depth - 1}#acme`, { to: 'ann@acme' });
  const held = () => Promise.all(['read%acme', 'print%acme'].map((each) => authority.check('ann@acme', each)));
  expect(await held()).toEqual([false, false]);
  await acme.remove('rank0#acme');
  expect(await held()).toEqual([true, false]);
  // A release that changes the roles drops all tables, so that nothing is known of those in between.
  await authority.defineCatalog({ version: 2, permissions: [], roles: { other: {} } });
  expect(await held()).toEqual([true, false]);
  await acme.grant('print%acme', { to: 'rank0#acme' });
  expect(await held()).toEqual([true, true]);
  await acme.revoke('print%acme', { from: 'rank0#acme' });
  expect(await held()).toEqual([true, false]);
});

test("a tenant's table outlives a release of permissions, and its partner's new addresses", async () => {
  const { authority, acme } = await openPartners();
  const { walked } = reachIn(authority);
  await acme.configure({ redirectUris: ['https://acme.example/back'] });
  await authority.defineCatalog({ version: 2, permissions: ['print'], roles: { viewer: { permissions: ['print'] } } });
  expect([await authority.check('bob@sparks', 'print%acme'), reachIn(authority).walked]).toEqual([true, walked]);
});

test('on demand, tables count as memory, and go only with a tenant that they rest on', async () => {
  const store = scratchFolder();
  await (await openPartners({ store })).authority.createTenant('other');
  const reader = await openAuthority({ store, onDemand: true });
  const replica = replicaOf(reader);
  try {
    for (const name of ['ann@acme', 'bob@sparks', 'viewer#other']) await reader.exists(name);
    const before = replica.residency.bytes;
    await stepsFor(reader, 'bob@sparks', 'read%acme');
    expect(replica.residency.bytes).toBeGreaterThan(before);
    await replica.evict(() => ['other']);
    expect(await stepsFor(reader, 'bob@sparks', 'read%acme')).toBe(0);
    await replica.evict(() => ['acme']);
    expect(reachIn(reader).bytes).toBe(0);
  } finally {
    await reader.close();
  }
});
