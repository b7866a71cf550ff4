// A table that outlives what it rests on allows wrongly. So every question is asked after every step.
import { openAuthority } from 'cttm';
import fc from 'fast-check';
import { engineOf, replicaOf } from '../../support/engine';
import { scratchFolder } from '../../support/scratch';
import { catalogHistory } from './catalog-histories';
import { TENANTS, USERS } from './histories';
import { PASSED } from './naive-conditions';
import { pairsIn, pairsWhere, play, runs } from './play';

jest.setTimeout(3_600_000);

const ALL_HELD = { onDemand: false };

async function accessesOf(authority) {
  const { context } = PASSED[2];
  return Object.fromEntries(
    await Promise.all(USERS.map(async (user) => [user, await authority.accessOf(user, { context })])),
  );
}

async function expectChecks(authority, model) {
  const allowed = await pairsWhere(authority.check);
  expect(allowed).toEqual(pairsIn(model));
  return allowed;
}

async function expectHas(accesses, model, at) {
  const [{ resource }, { context }] = [PASSED[at % PASSED.length], PASSED[2]];
  const expected = pairsIn(model, { resource, context });
  // From the second time that it is asked about one permission, an Access answers by itself.
  const answers = (user, permission) => [1, 2].map(() => accesses[user].has(permission, { resource }));
  expect(await pairsWhere((...pair) => answers(...pair).every(Boolean))).toEqual(expected);
  expect(await pairsWhere((...pair) => answers(...pair).some(Boolean))).toEqual(expected);
}

/** `prepare` may give a function, which is then called after each step. */
function checkAndHasAgree(prepare, share) {
  const seen = { atHand: 0, asked: 0, shared: 0 };
  const property = fc.asyncProperty(catalogHistory, (steps) =>
    play(
      steps,
      async ({ model, authority, advance }) => {
        const afterStep = await prepare(authority, model);
        const accesses = await accessesOf(authority);
        for (const [at, step] of steps.entries()) {
          await advance(step);
          await afterStep?.(at);
          const allowed = await expectChecks(authority, model);
          await expectHas(accesses, model, at);
          seen.shared += allowed.filter((pair) => /[qk]%/.test(pair) && pair[2] !== pair.at(-1)).length;
          seen.asked += allowed.length;
          seen.atHand += allowed.filter((pair) => engineOf(authority).lookUp(...pair.split(' '))).length;
        }
      },
      ALL_HELD,
    ),
  );
  return fc.assert(property, runs(share)).then(() => {
    // Otherwise the walk that needs no table would have been tested, or no tenant would have shared a role.
    expect(seen.atHand).toBe(seen.asked);
    expect(seen.shared).toBeGreaterThan(10 * runs(share).numRuns);
  });
}

test('check and has follow releases, additions, sharing and expiry', () => checkAndHasAgree(() => undefined, 0.75));

test('they do so with no room for tables', () =>
  checkAndHasAgree((authority) => {
    replicaOf(authority).policy.roomForTables = () => 0;
  }, 0.25));

test('they do so for users with many memberships', () =>
  checkAndHasAgree(async (authority, model) => {
    const stranger = await authority.createTenant('stranger');
    const roles = Array.from({ length: 17 }, (_, at) => `many${at}#stranger`);
    await stranger.apply(roles.map((name) => ({ op: 'create', name })));
    // A check tries the newest memberships first, so these are renewed each time.
    return (at) => {
      const users = USERS.filter((user) => user.startsWith('v') && model.state.names.includes(user));
      const expiresAt = new Date(1_000 + at).toISOString();
      return (
        users.length > 0 &&
        stranger.apply(users.flatMap((to) => roles.map((what) => ({ op: 'grant', what, to, expiresAt }))))
      );
    };
  }, 0.2));

test('they do so in a process that evicts tenants while another changes them', () =>
  fc.assert(
    fc.asyncProperty(catalogHistory, fc.infiniteStream(fc.subarray(TENANTS, { maxLength: 2 })), (steps, evictions) => {
      const store = scratchFolder();
      async function follow({ model, advance }) {
        const reader = await openAuthority({ store, onDemand: true, now: () => model.now });
        const replica = replicaOf(reader);
        try {
          for (const [at, step] of steps.entries()) {
            const partitions = evictions.next().value.map((tenant) => tenant.toLowerCase());
            await replica.evict(() => partitions.filter((each) => replica.residency.holds(each)));
            // Tables that are made now lack those tenants.
            for (const user of USERS) engineOf(reader).lookUp(user, `k%${user.at(-1)}`);
            await advance(step);
            await engineOf(reader).refresh();
            await expectChecks(reader, model);
            await expectHas(await accessesOf(reader), model, at);
          }
        } finally {
          await reader.close();
        }
      }
      return play(steps, follow, { store, onDemand: false });
    }),
    runs(0.25),
  ));
