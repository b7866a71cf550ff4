import { openAuthority } from 'cttm';
import fc from 'fast-check';
import { LITTLE_ROOM } from '../../support/example';
import { scratchFolder } from '../../support/scratch';
import { PERMISSIONS, pick, TENANTS, USERS } from './histories';
import { NaiveResources, roleOn, wholeOf } from './naive-resources';
import { actOnModel, pairsIn, pairsWhere, play, runs } from './play';
import { resource, resourceHistory } from './resource-histories';

jest.setTimeout(3_600_000);

const resources = fc.array(resource, { minLength: 12, maxLength: 12 });
const context = pick(undefined, { mfa: true });
const ACTIVE = TENANTS.flatMap((tenant) => [`r#${tenant}`, `c#${tenant}`, roleOn(`s#${tenant}`, 'folder', 'aB')]);

/** Plays the opening, and hands over the rest. Shrinking a history takes minutes, so a failure ends the run. */
const forHistories = (share, more, test, options = () => ({})) =>
  fc.assert(
    fc.asyncProperty(resourceHistory, fc.record(more), ({ opening, steps }, drawn) => {
      const opened = options();
      const afterOpening = async (game) => {
        for (const step of opening) await game.advance(step);
        await test({ ...game, ...drawn, opened });
      };
      return play(steps, afterOpening, opened, new NaiveResources());
    }),
    { ...runs(share), endOnFailure: true },
  );

const checks = (authority, asked) => pairsWhere((user, permission) => authority.check(user, permission, asked));

test('after every change, check and a kept Access answer as the naive model does', async () => {
  let [onResource, crossing] = [0, 0];
  await forHistories(0.15, { resources, context }, async ({ model, authority, advance, steps, resources, context }) => {
    const kept = {};
    for (const user of USERS) kept[user] = await authority.accessOf(user, { context });
    for (const [at, step] of steps.entries()) {
      await advance(step);
      const whole = pairsIn(model, { context });
      // The first resource is asked about after every change, so that a stale answer would show.
      for (const resource of [resources[0], resources[at % resources.length], undefined]) {
        const expected = pairsIn(model, { resource, context });
        const has = (user, permission) => kept[user].has(permission, { resource });
        const answers = [await pairsWhere(has), await checks(authority, { resource, context }), await pairsWhere(has)];
        expect([step, resource, answers]).toEqual([step, resource, Array(3).fill(expected)]);
        const gained = expected.filter((pair) => !whole.includes(pair));
        onResource += gained.length;
        crossing += gained.filter((pair) => pair[2] !== pair.at(-1)).length;
      }
    }
  });
  // The histories must really allow on resources, or this would show little.
  expect(onResource).toBeGreaterThan(10 * runs(0.15).numRuns);
  expect(crossing).toBeGreaterThan(5 * runs(0.15).numRuns);
});

async function expectListsToAgree(model, authority, resource, roles) {
  const allowed = pairsIn(model, { resource });
  expect(await checks(authority, { resource })).toEqual(allowed);
  expect(await checks(authority, { resource, roles })).toEqual(pairsIn(model, { resource, roles }));
  const explains = async (user, permission) => (await authority.explain(user, permission, { resource })).allowed;
  expect(await pairsWhere(explains)).toEqual(allowed);
  for (const permission of PERMISSIONS) {
    const holders = USERS.filter((user) => allowed.includes(`${user} ${permission}`));
    expect((await authority.holdersOf(permission, { resource })).items).toEqual(holders.sort());
  }
  for (const user of USERS) {
    const access = await authority.accessOf(user, { roles });
    const held = [...model.holdings(user, { resource, roles })];
    for (const type of ['doc', 'project']) {
      const listed = TENANTS.flatMap((tenant) => access.permissions(tenant, { type, resource }));
      expect(listed).toEqual(held.filter((name) => model.typeOf(name) === type).sort());
    }
  }
}

async function expectReachToAgree(model, authority, roles) {
  for (const user of USERS) {
    const access = await authority.accessOf(user, { roles });
    const active = model
      .chainsOf(user)
      .filter((chain) => !roles || chain.some(({ what }) => model.isAmong(roles, what)));
    for (const name of ['q', 'k']) {
      const reach = access.reach(name);
      expect(TENANTS.flatMap((tenant) => access.reach(`${name}%${tenant}`))).toEqual(reach);
      for (const tenant of TENANTS) {
        const chains = active.filter((chain) => chain.at(-1).what === `${name}%${tenant}`);
        const placesIf = (asked) =>
          chains.filter((chain) => model.counts(chain, asked)).map((chain) => model.placeOf(chain));
        const sure = placesIf({ isAnywhere: true });
        const all = sure.includes(undefined);
        const said = reach.find((each) => each.tenant === tenant) ?? { all: false, ids: {}, conditional: false };
        const listed = Object.entries(said.ids).flatMap(([type, ids]) => ids.map((id) => `${type} ${id}`));
        const expected = all ? [] : [...new Set(sure.map(({ type, id }) => `${type} ${id}`))];
        expect([said.all, listed.sort()]).toEqual([all, expected.sort()]);

        // Whatever a condition on the resource allows besides must be flagged.
        const more = placesIf({ isAnywhere: true, resource: { tenant, org: tenant, owner: user } });
        if (!all && more.some((place) => !expected.includes(`${place?.type} ${place?.id}`)))
          expect(said.conditional).toBe(true);
      }
    }
  }
}

async function expectMembersToAgree(model, authority) {
  for (const user of USERS) {
    const held = [...model.holdings(user)];
    const isListed = (name) => /^[rsc]#/.test(name);
    expect((await authority.rolesOf(user)).items.filter(isListed)).toEqual(held.filter(isListed).sort());
    const possible = [...model.holdings(user, { isPossible: true })].filter((name) => PERMISSIONS.includes(name));
    const { items, conditional = [] } = await authority.permissionsOf(user);
    expect(items).toEqual(possible.filter((name) => held.includes(name)).sort());
    expect(conditional).toEqual(possible.filter((name) => !held.includes(name)).sort());
  }
}

test('explain, the lists, reach and active roles agree with the naive model', () =>
  forHistories(
    0.1,
    { resources, roles: fc.subarray(ACTIVE) },
    async ({ model, authority, advance, steps, ...drawn }) => {
      for (const [at, step] of steps.entries()) {
        await advance(step);
        if (at % 8 !== 0) continue;
        for (const resource of drawn.resources.slice(at / 4, at / 4 + 2))
          await expectListsToAgree(model, authority, resource, drawn.roles);
        for (const roles of [undefined, drawn.roles]) await expectReachToAgree(model, authority, roles);
        await expectMembersToAgree(model, authority);
      }
    },
  ));

test("a preview names what the tenant's own users then gain and lose, and on which resource", async () => {
  let named = 0;
  await forHistories(0.12, {}, async ({ model, authority, advance, steps }) => {
    for (const step of steps) {
      const tenant = step.as && authority.tenant(step.as, { force: step.force });
      const preview = await tenant?.apply(step.changes, { dryRun: true }).catch(() => undefined);
      if (!preview) {
        await advance(step);
        continue;
      }
      const own = USERS.filter((user) => user.endsWith(step.as));
      const before = own.map((user) => model.permissionsWithPlaces(user));
      actOnModel(model, step);
      const beyond = (some, others) => some.filter((name) => !others.includes(name) && !others.includes(wholeOf(name)));
      // A partner's permissions may be hidden behind a count.
      const asShown = (names) =>
        names
          .flatMap((name) =>
            name.count ? Array(name.count).fill(name.tenant) : name.endsWith(step.as) ? name : name.at(-1),
          )
          .sort();
      for (const [at, user] of own.entries()) {
        const after = model.permissionsWithPlaces(user);
        const told = (side) =>
          asShown(preview.access.flatMap((group) => (group.users.includes(user) ? group[side] : [])));
        const expected = [beyond(after, before[at]), beyond(before[at], after)].map(asShown);
        expect([step, user, told('gains'), told('loses')]).toEqual([step, user, ...expected]);
        named += expected.flat().filter((name) => name.includes('@')).length;
      }
      await tenant.apply(step.changes, { ifRevision: preview.revision });
    }
  });
  expect(named).toBeGreaterThan(runs(0.12).numRuns);
});

test('the answers are the same on demand, and after the folder is opened again', () =>
  forHistories(
    0.03,
    { resources },
    async ({ model, authority, advance, steps, resources, opened }) => {
      for (const [at, step] of steps.entries()) {
        await advance(step);
        const resource = resources[at % resources.length];
        if (at % 4 === 0) expect(await checks(authority, { resource })).toEqual(pairsIn(model, { resource }));
      }
      for (const onDemand of [undefined, LITTLE_ROOM]) {
        const again = await openAuthority({ store: opened.store, onDemand, now: () => model.now });
        try {
          for (const resource of resources.slice(0, 2)) await expectListsToAgree(model, again, resource, ACTIVE);
          await expectReachToAgree(model, again, undefined);
        } finally {
          await again.close();
        }
      }
    },
    () => ({ store: scratchFolder(), onDemand: LITTLE_ROOM }),
  ));
