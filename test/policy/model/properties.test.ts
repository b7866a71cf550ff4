import { openAuthority } from 'cttm';
import fc from 'fast-check';
import { scratchFolder } from '../../support/scratch';
import { opening, ROLES, step, TENANTS, USERS } from './histories';
import { PASSED } from './naive-conditions';
import { actOnEngine, actOnModel, codeOf, pairsIn, pairsWhere, play, runs } from './play';

const history = fc
  .tuple(opening, fc.array(step, { minLength: 40, maxLength: 90, size: 'max' }))
  .map((parts) => parts.flat());
jest.setTimeout(3_600_000);

test('after every change, check answers as the naive model does', async () => {
  let [crossings, onCondition, byCatalog] = [0, 0, 0];
  await fc.assert(
    fc.asyncProperty(history, (steps) =>
      play(steps, async ({ model, authority, advance }) => {
        for (const [at, step] of steps.entries()) {
          await advance(step);
          const allowed = await pairsWhere(authority.check);
          expect(allowed).toEqual(pairsIn(model));
          crossings += allowed.filter((pair) => pair[2] !== pair.at(-1)).length;

          const { resource, context } = PASSED[1 + (at % 3)];
          const has = async (user, permission) =>
            (await authority.accessOf(user, { context })).has(permission, { resource });
          const withPassed = await pairsWhere(has);
          expect(withPassed).toEqual(pairsIn(model, { resource, context }));
          byCatalog += allowed.filter((pair) => pair.includes('k%')).length;
          onCondition += withPassed.length - allowed.length;
        }
      }),
    ),
    runs(),
  );
  // The histories must really cross tenants, or this would show little.
  expect(crossings).toBeGreaterThan(50 * runs().numRuns);
  expect(byCatalog).toBeGreaterThan(5 * runs().numRuns);
  expect(onCondition).toBeGreaterThan(5 * runs().numRuns);
});

test('explain, the three lists and active roles agree with check', async () => {
  const seen = new Set();
  await fc.assert(
    fc.asyncProperty(history, fc.subarray(ROLES), fc.constantFrom(...PASSED), (steps, roles, passed) =>
      play(steps, async ({ model, authority, advance }) => {
        for (const [at, step] of steps.entries()) {
          await advance(step);
          if (at % 15 !== 14) continue;
          const allowed = await pairsWhere(authority.check);
          expect(
            await pairsWhere((user, permission) => authority.check(user, permission, { roles, ...passed })),
          ).toEqual(pairsIn(model, { roles, ...passed }));
          expect(
            await pairsWhere(async (user, permission) =>
              (await authority.permissionsOf(user)).items.includes(permission),
            ),
          ).toEqual(allowed);
          expect(
            await pairsWhere(async (user, permission) => (await authority.holdersOf(permission)).items.includes(user)),
          ).toEqual(allowed);
          const conditional = pairsIn(model, { isPossible: true }).filter((pair) => !allowed.includes(pair));
          for (const list of [(user) => authority.permissionsOf(user), (_, name) => authority.holdersOf(name)]) {
            const isApart = async (user, name) =>
              (await list(user, name)).conditional?.some((each) => [user, name].includes(each));
            expect(await pairsWhere(isApart)).toEqual(conditional);
          }
          for (const user of USERS) {
            const held = model.holdings(user);
            const listed = (await authority.rolesOf(user)).items.filter((role) => ROLES.includes(role));
            expect(listed).toEqual(ROLES.filter((role) => held.has(role)).sort());
            for (const role of ROLES)
              expect((await authority.holdersOf(role)).items.includes(user)).toBe(held.has(role));
            const access = await authority.accessOf(user);
            expect(TENANTS.flatMap(access.permissions).sort()).toEqual(
              [...held].filter((name) => name.includes('%')).sort(),
            );
          }
          const explained = await pairsWhere(async (user, permission) => {
            const { allowed, chain, blocked = [] } = await authority.explain(user, permission, passed);
            for (const { obstacle } of blocked) if (obstacle) seen.add(obstacle);
            const idOf = (links) => links.map(({ what, to, issuer }) => [what, to, issuer]).join();
            const chains = model.chainsOf(user).filter((each) => each.at(-1).what === permission);
            const same = chains.find((each) => idOf(each) === idOf(allowed ? chain : blocked));
            expect(same && model.counts(same, passed)).toBe(chains.length > 0 ? allowed : undefined);
            return allowed;
          });
          expect(explained).toEqual(pairsIn(model, passed));
        }
      }),
    ),
    runs(),
  );
  expect([...seen]).toEqual(
    expect.arrayContaining([
      'condition_failed',
      'grant_expired',
      'no_third_trust',
      'returns_to_start',
      'trust_awaiting_consent',
      'trust_suspended',
    ]),
  );
});

test('a preview counts the users who then gain and lose, and its revision lets the change through', () =>
  fc.assert(
    fc.asyncProperty(history, (steps) =>
      play(steps, async ({ model, authority, advance }) => {
        // Also the reserved permissions that the histories never name.
        const allPairs = () =>
          USERS.flatMap((user) =>
            [...model.holdings(user)].filter((name) => name.includes('%')).map((name) => `${user} ${name}`),
          );
        const usersIn = (some, others) =>
          new Set(some.filter((pair) => !others.includes(pair)).map((pair) => pair.split(' ')[0])).size;
        for (const step of steps) {
          const preview =
            step.as &&
            (await authority
              .tenant(step.as)
              .apply(step.changes, { dryRun: true })
              .catch(() => undefined));
          if (!preview) {
            await advance(step);
            continue;
          }
          const [before, stateBefore] = [allPairs(), JSON.stringify(model.state)];
          actOnModel(model, step);
          const after = allPairs();
          // Of users whom the tenant is not shown, a condition that reads the user is not evaluated.
          const readsUser = /"when":"[^}]*user/.test(stateBefore + JSON.stringify(model.state));
          if (!readsUser)
            expect(preview.totals).toMatchObject({
              usersGaining: usersIn(after, before),
              usersLosing: usersIn(before, after),
            });
          const isOwn = (pair) => pair.split(' ')[0].endsWith(step.as);
          const ownIn = (side) =>
            preview.access
              .flatMap((group) => (group[side].length > 0 ? group.users : []))
              .filter((user) => user.endsWith?.(step.as));
          expect(ownIn('gains')).toHaveLength(usersIn(after.filter(isOwn), before));
          expect(ownIn('loses')).toHaveLength(usersIn(before.filter(isOwn), after));
          await authority.tenant(step.as).apply(step.changes, { ifRevision: preview.revision });
        }
      }),
    ),
    runs(0.5),
  ));

test('changes sent all at once end as they would one by one, and a new process reads the same', () =>
  fc.assert(
    fc.asyncProperty(history, (steps) => {
      const store = scratchFolder();
      return play(
        steps,
        async ({ model, authority }) => {
          const changes = steps.filter((step) => step.clock === undefined);
          const codes = await Promise.all(changes.map((step) => codeOf(() => actOnEngine(authority, step))));
          expect(codes).toEqual(await Promise.all(changes.map((step) => codeOf(() => actOnModel(model, step)))));
          const reopened = await openAuthority({ store, now: () => 0 });
          expect(await pairsWhere(reopened.check).finally(() => reopened.close())).toEqual(pairsIn(model));
          expect(await pairsWhere(authority.check)).toEqual(pairsIn(model));
        },
        { store },
      );
    }),
    runs(0.3),
  ));
