// The quick check may only be a quicker way to the walk's answer. So both are asked everything after every step.
import { CttmError, openAuthority, roleOn } from 'cttm';
import fc from 'fast-check';
import { Moment } from '../../src/base/moment';
import { finish } from '../../src/base/work';
import { holds } from '../../src/policy/decisions/holdings';
import { create } from '../support/changes';
import { engineOf, replicaOf } from '../support/engine';
import { scratchFolder } from '../support/scratch';

const TENANTS = ['A', 'b', 'c'];
/** Each a trustor and its trustee. */
const PAIRS = ['Ab', 'Ac', 'bc'];
const USERS = TENANTS.map((tenant) => `u@${tenant}`);
const PERMISSIONS = ['read%A', 'EDIT%a', 'sign%A', 'read%b'];
const PUBLIC = 'resource.public';
const RESOURCES = [
  undefined,
  { _id: 1, tenant: 'A', projectId: 2, public: true },
  { _id: 2, tenant: 'A', projectId: ['x', 'X'], by: 'u@b' },
  { _id: 3, tenant: 'A', projectId: 1, by: 'u@c', public: true },
  { _id: 1, tenant: 'a', projectId: 1 },
  { _id: 1, tenant: 'b', projectId: 1, public: true },
];

const catalogOf = (version, [hasOwn, inheritsAdmin, isEditPublic]) => ({
  version,
  permissions: ['read', 'edit', 'sign'].map((name) =>
    name === 'sign' || (name === 'read' && hasOwn) ? { name, when: 'resource.by != user.name' } : name,
  ),
  resources: { project: {}, doc: { permissions: ['read', 'edit', 'sign'], in: { project: 'projectId' } } },
  roles: {
    viewer: { permissions: ['read', 'sign'] },
    editor: {
      inherits: inheritsAdmin ? ['tenant.admin'] : ['viewer'],
      permissions: [isEditPublic ? { name: 'edit', when: PUBLIC } : 'edit'],
    },
  },
});

const oneOf = fc.constantFrom;
const sometimes = (value) => oneOf(undefined, undefined, undefined, value);
const tenant = oneOf(...TENANTS);
const pair = oneOf(...PAIRS);
const provider = oneOf('A', 'A', 'A', 'b');
const roleAt = (at, ...more) => fc.tuple(oneOf('viewer', 'editor', 'own', ...more), at).map((each) => each.join('#'));
const anyRole = roleAt(tenant, 'tenant.admin', 'tenant.everyone');
const onResource = fc
  .tuple(
    fc.oneof(roleAt(provider), roleAt(oneOf('A'), 'boss')),
    oneOf(['project', 1], ['project', 2], ['project', 'X'], ['doc', 1]),
  )
  .map(([role, [type, id]]) => roleOn(role, type, id));
const user = oneOf(...USERS);
const terms = fc.record({ when: sometimes(PUBLIC), lasts: sometimes(2) });
const tenantOf = (name) => name.at(-1);

const rolesOf = (at) => ['viewer', 'editor', 'own', 'boss'].map((role) => `${role}#${at}`);

const ACTS = {
  /** The consumer takes what another tenant has. */
  grant({ granted, at, now }, what, to, { when, lasts }) {
    granted.push([what, to]);
    return at(tenantOf(to)).grant(what, { to, when, expiresAt: lasts && new Date(now + lasts) });
  },
  restate(world, index, stated) {
    const [what, to] = world.granted[index % world.granted.length];
    return world
      .at(tenantOf(to))
      .revoke(what, { from: to })
      .then(() => ACTS.grant(world, what, to, stated));
  },
  revoke({ granted, at }, index) {
    const [what, from] = granted[index % granted.length];
    return at(tenantOf(from)).revoke(what, { from });
  },
  trust: ({ at, now }, [from, to], { when, lasts }, only) =>
    at(from).trust(to, 'gamma', {
      when,
      expiresAt: lasts && new Date(now + lasts),
      scope: only ? [only] : rolesOf(from),
    }),
  share: ({ at }, role, partner, call) =>
    partner !== tenantOf(role) && at(tenantOf(role))[call](role, { with: partner }),
  suspendUser: ({ at }, name, suspended) => at(tenantOf(name)).updateUser(name, { suspended }),
  suspendTrust: ({ at }, [from, to], suspended) => at(from).updateTrust(to, 'gamma', { suspended }),
  release: (world, ...flags) => world.writer.defineCatalog(catalogOf(++world.version, flags)),
  wait: (world) => world.now++,
};

const step = (act, ...values) => fc.tuple(fc.constant(act), ...values);
const seldomTrue = oneOf(true, false, false);
const STEP = fc.oneof(
  { weight: 6, arbitrary: step('grant', onResource, fc.oneof(user, anyRole, anyRole), terms) },
  { weight: 2, arbitrary: step('grant', roleAt(tenant), fc.oneof(user, anyRole), terms) },
  step('grant', oneOf('read%A', 'edit%A'), roleAt(oneOf('A'), 'tenant.admin'), terms),
  { weight: 2, arbitrary: step('restate', fc.nat(), oneOf({ when: PUBLIC }, { lasts: 1 }, {})) },
  step('revoke', fc.nat()),
  step('trust', pair, terms, fc.option(onResource, { nil: undefined, freq: 2 })),
  step('share', onResource, tenant, oneOf('share', 'share', 'unshare')),
  step('suspendUser', user, seldomTrue),
  step('suspendTrust', pair, fc.boolean()),
  step('release', fc.boolean(), fc.boolean(), fc.boolean()),
  step('wait'),
);

/** So that the first steps have chains to break. */
const FIRST_GRANTS = [
  ['own#A', 'u@A'],
  ['own#b', 'u@b'],
  ['editor#c', 'u@c'],
  ['viewer@project:1#A', 'own#b'],
  ['boss@doc:1#A', 'own#b'],
  ['editor@project:2#A', 'viewer#c'],
  ['own#b', 'editor#c'],
];

async function openWorld(options) {
  const world = { now: 1_000, version: 1, granted: [], writer: undefined, at: (name) => world.writer.tenant(name) };
  const writer = (world.writer = await openAuthority({ ...options, onDemand: false, now: () => world.now }));
  await writer.defineCatalog(catalogOf(1, []));
  for (const name of TENANTS) {
    const created = await writer.createTenant(name);
    await created.apply(create(`u@${name}`, `own#${name}`, `boss#${name}`));
  }
  for (const [from, to] of PAIRS) await world.at(from).trust(to, 'gamma', { scope: rolesOf(from) });
  // A chain that has crossed gets nothing by way of a reserved role.
  await world.at('A').grant('tenant.admin#A', { to: 'boss#A' });
  await world.at('A').grant('edit%A', { to: 'tenant.admin#A' });
  for (const [what, to] of FIRST_GRANTS) await ACTS.grant(world, what, to, {});
  return world;
}

/** Many steps break a rule, and change nothing. */
async function take([act, ...values], world) {
  try {
    await ACTS[act](world, ...values);
  } catch (error) {
    if (!(error instanceof CttmError)) throw error;
  }
}

function compare(asked, world, seen) {
  const { view } = replicaOf(world.writer).policy;
  const walk = (name, permission, resource) =>
    finish(holds(view, name, permission, new Moment(() => world.now), { resource }));
  for (const name of USERS) {
    for (const permission of PERMISSIONS) {
      for (const resource of RESOURCES) {
        const quick = replicaOf(asked).policy.lookUp(name, permission, { resource });
        seen.unsure += Number(quick === undefined);
        if (quick === undefined) continue;
        const walked = walk(name, permission, resource);
        if (quick !== walked) expect({ name, permission, resource, quick }).toEqual({ quick: walked });
        seen[quick ? 'allowed' : 'denied']++;
      }
    }
  }
}

const HISTORY = fc.array(STEP, { minLength: 20, maxLength: 30 });
const runs = (numRuns) => ({ seed: Number(process.env.CTTM_SEED ?? 22), numRuns, endOnFailure: true });

test('with every tenant held, the quick check always gives the answer of the walk', async () => {
  const seen = { unsure: 0, allowed: 0, denied: 0 };
  const property = fc.asyncProperty(HISTORY, async (steps) => {
    const world = await openWorld({});
    for (const next of steps) {
      await take(next, world);
      compare(world.writer, world, seen);
    }
    await world.writer.close();
  });
  await fc.assert(property, runs(20));
  expect(seen.unsure).toBe(0);
  expect(seen.allowed).toBeGreaterThan(1_000);
}, 120_000);

test('while tenants are evicted and loaded, it gives that answer or none', async () => {
  const seen = { unsure: 0, allowed: 0, denied: 0 };
  const property = fc.asyncProperty(HISTORY, fc.infiniteStream(tenant), async (steps, evicted) => {
    const store = scratchFolder();
    const world = await openWorld({ store });
    const reader = await openAuthority({ store, onDemand: true, now: () => world.now });
    const replica = replicaOf(reader);
    try {
      for (const next of steps) {
        await take(next, world);
        await engineOf(reader).refresh();
        compare(reader, world, seen);
        for (const name of USERS) await reader.exists(name);
        const partition = evicted.next().value.toLowerCase();
        await replica.evict(() => [partition].filter((each) => replica.residency.holds(each)));
        compare(reader, world, seen);
      }
    } finally {
      await Promise.all([reader.close(), world.writer.close()]);
    }
  });
  await fc.assert(property, runs(5));
  expect(Math.min(seen.unsure, seen.allowed)).toBeGreaterThan(200);
}, 120_000);
