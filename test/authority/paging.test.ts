import type { Authority } from 'cttm';
import { search } from '../../src/authority/access/searches';
import { create, grant } from '../support/changes';
import { engineOf, replicaOf } from '../support/engine';
import { open, refusal } from '../support/example';
import { scratchFolder } from '../support/scratch';
import { stepsOf } from '../support/steps';

const numbered = (length: number, name: (at: string) => string) =>
  Array.from({ length }, (_, at) => name(String((at * 7919) % length).padStart(5, '0')));

/** So many users are staff, who hold so many permissions. Each permission is also given to a partner's role. */
async function openWith(size: number, options = {}) {
  const authority = await open(options);
  const [acme, beta] = [await authority.createTenant('acme'), await authority.createTenant('beta')];
  const [users, permissions] = [numbered(size, (at) => `u${at}@acme`), numbered(size, (at) => `p${at}%acme`)];
  await beta.apply([...create('guest#beta', 'gil@beta'), grant('guest#beta', 'gil@beta')]);
  await acme.trust('beta', 'alpha');
  await acme.apply([
    ...create('staff#acme', ...users, ...permissions),
    ...users.map((user) => grant('staff#acme', user)),
    ...permissions.flatMap((permission) => [grant(permission, 'staff#acme'), grant(permission, 'guest#beta')]),
  ]);
  return { authority, acme, beta };
}

async function allOf(list, limit = 10, between = async (_page: number) => {}) {
  const items: unknown[] = [];
  for (let [after, count] = [undefined, 0]; ; count++) {
    const page = await list({ limit, after });
    items.push(...page.items);
    if (page.next === undefined) return items;
    after = page.next;
    await between(count);
  }
}

const LISTS: Record<string, (authority: Authority, page) => Promise<unknown>> = {
  users: (authority, page) => authority.tenant('acme').users(page),
  'users, searched': (authority, page) => authority.tenant('acme').users({ ...page, q: 'u', order: 'match' }),
  members: (authority, page) => authority.tenant('acme').members(page),
  grants: (authority, page) => authority.tenant('acme').grants(page),
  effects: (authority, page) => authority.tenant('acme').effects(5, page),
  review: (authority, page) => authority.tenant('acme').review(page),
  holdersOf: (authority, page) => authority.tenant('acme').holdersOf('p00001%acme', page),
  permissionsOf: (authority, page) => authority.tenant('acme').permissionsOf('u00001@acme', page),
  "the app's holdersOf": (authority, page) => authority.holdersOf('staff#acme', page),
  "the app's permissionsOf": (authority, page) => authority.permissionsOf('gil@beta', page),
  'a search for subjects': (authority, page) => {
    const sought = { of: 'users', action: 'p00001', resource: { type: 'tenant', id: 'acme' } } as const;
    return search(engineOf(authority), { tenant: 'acme', asker: 'operator' }, sought, {}, page);
  },
};

test('paging through ten times as much takes at most twelve times the steps, and gives what one page would', async () => {
  const [small, large] = [await openWith(60), await openWith(600)];
  for (const [name, list] of Object.entries(LISTS)) {
    const paged = ({ authority }, limit?: number) => allOf((page) => list(authority, page), limit);
    const ratio = (await stepsOf(() => paged(large))) / (await stepsOf(() => paged(small)));
    expect([name, ratio <= 12]).toEqual([name, true]);
    const items = await paged(small, 7);
    expect(items.length).toBeGreaterThanOrEqual(60);
    await small.acme.create(`other${name.length}.${name.at(-1)}${name[0]}#acme`);
    expect(await paged(small, 7)).toEqual(await paged(small, 1000));
  }
});

test('each page shows the changes that came before it', async () => {
  const { acme } = await openWith(100);
  const seen = await allOf(acme.users, 10, async (page) => {
    if (page === 1) await acme.remove('u00025@acme');
    if (page === 6) await acme.apply(create('u00095b@acme', 'u00001b@acme'));
  });
  expect(seen).toHaveLength(100);
  expect(seen).toContain('u00095b@acme');
  expect(seen).not.toContain('u00025@acme');
});

test("a partner's change and an expiry end what was kept, and a stranger's change does not", async () => {
  let now = 1_000;
  const { authority, acme, beta } = await openWith(100, { now: () => now });
  await acme.grant('staff#acme', { to: 'u00050@acme', expiresAt: new Date(2_000) });
  const holders = () => allOf((page) => authority.tenant('acme').holdersOf('p00001%acme', page));
  const first = await stepsOf(holders);
  await authority.createTenant('stranger');
  expect(await stepsOf(holders)).toBeLessThan(first / 4);
  await beta.revoke('guest#beta', { from: 'gil@beta' });
  expect(await holders()).toHaveLength(100);
  now = 2_000;
  expect(await holders()).toHaveLength(99);
  now = 1_999;
  expect(await holders()).toHaveLength(100);
});

test('a list that reads the time itself is not kept', async () => {
  let now = Date.UTC(2026, 0, 1);
  const { authority, acme } = await openWith(50, { now: () => now });
  await acme.create('late%acme');
  await acme.grant('late%acme', { to: 'staff#acme', when: 'now < timestamp("2026-01-02T00:00:00Z")' });
  const sought = { of: 'users', action: 'late', resource: { type: 'tenant', id: 'acme' } } as const;
  const found = () =>
    allOf((page) => search(engineOf(authority), { tenant: 'acme', asker: 'operator' }, sought, {}, page));
  expect(await found()).toHaveLength(50);
  now = Date.UTC(2026, 0, 3);
  expect(await found()).toEqual([]);
});

test('what one viewer has listed is shown to no other, nor to one who has lost the right', async () => {
  const { authority, acme, beta } = await openWith(50);
  await authority.createTenant('stranger');
  const before = await beta.users({ of: 'acme', limit: 10 });
  await allOf((page) => acme.users({ ...page, of: 'acme' }));
  expect(await beta.users({ of: 'acme', limit: 10 })).toEqual(before);
  expect((await authority.tenant('stranger').users({ of: 'acme', limit: 10 })).items).toEqual([]);
  await expect(authority.tenant('acme', { as: 'u00001@acme' }).users({ of: 'acme', limit: 10 })).rejects.toMatchObject(
    refusal('forbidden'),
  );
});

test('the holders for one resource are not given for another', async () => {
  const { authority, acme } = await openWith(50);
  await acme.create('open%acme');
  await acme.grant('open%acme', { to: 'staff#acme', when: 'resource.open == true' });
  for (const holdersOf of [authority.holdersOf, acme.holdersOf]) {
    const holders = (resource?: object) => allOf((page) => holdersOf('open%acme', { ...page, resource }));
    const counts: number[] = [];
    for (const resource of [undefined, { open: true }, { open: false }, undefined])
      counts.push((await holders(resource)).length);
    expect(counts).toEqual([0, 50, 0, 0]);
  }
});

test('a caller that changes a page changes no later one', async () => {
  const { acme } = await openWith(50);
  for (const list of [(page) => acme.holdersOf('p00001%acme', page), acme.members]) {
    const page = await list({ limit: 10 });
    const copy = JSON.parse(JSON.stringify(page));
    for (const each of [...page.items, ...(page['hidden'] ?? [])])
      if (typeof each === 'object') Object.assign(each, { count: -1, roles: [] });
    page.items.length = 0;
    expect(await list({ limit: 10 })).toEqual(copy);
  }
});

test('what is kept stays within a quarter of memoryMb, and a longer list is still paged right', async () => {
  const { authority, acme } = await openWith(600, { store: scratchFolder(), onDemand: { memoryMb: 0.2 } });
  const { listings } = replicaOf(authority);
  let most = 0;
  const note = async () => {
    most = Math.max(most, listings.bytes);
  };
  for (const list of [acme.users, acme.permissions, acme.grants])
    expect(await allOf(list, 20, note)).toEqual(await allOf(list, 1000));
  expect(most).toBeGreaterThan(0);
  expect(most).toBeLessThanOrEqual(50_000);
});
