import fc from 'fast-check';
import { CONDITIONS } from './naive-conditions';

// A small world, so that random changes keep running into each other.
export const TENANTS = ['A', 'B', 'C'];
const of = (...locals: string[]) => TENANTS.flatMap((tenant) => locals.map((local) => local + tenant));
export const USERS = of('u@', 'v@');
export const ROLES = of('r#', 's#', 'c#', 'tenant.admin#');
export const PERMISSIONS = of('p%', 'q%', 'k%', 'tenant.manage%');
const TYPES = ['alpha', 'beta', 'gamma'];

export const pick = <T>(...values: T[]) => fc.constantFrom(...values);
export const sometimes = <T>(arbitrary: fc.Arbitrary<T>) =>
  fc.oneof({ weight: 3, arbitrary: fc.constant(undefined) }, arbitrary);
export const weighted = (...choices: [number, fc.Arbitrary<unknown>][]) =>
  fc.oneof(...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })));
export const record = (op: string, fields) => fc.record({ op: fc.constant(op), ...fields }, { noNullPrototype: true });
export const expiresAt = sometimes(pick(1, 2, 3).map((time) => new Date(time).toISOString()));
export const when = sometimes(pick(...Object.keys(CONDITIONS), 'true'));

function changeAs(me: string) {
  const others = TENANTS.filter((tenant) => tenant !== me);
  const mostly = (usual: string[], rare: string[]) => weighted([15, pick(...usual)], [1, pick(...rare)]);
  const [mine, partner, anyone] = [mostly([me], others), mostly(others, [me]), pick(...TENANTS)];
  const named = (local, tenant) => fc.tuple(local, tenant).map((parts) => parts.join(''));
  const role = mostly(['r#', 's#', 'r#', 's#', 'c#'], ['tenant.admin#', 'tenant.everyone#']);
  const granted = weighted([2, role], [1, mostly(['p%', 'q%', 'p%', 'q%', 'k%'], ['tenant.manage%'])]);
  const holder = weighted([6, role], [2, pick('u@', 'v@')], [1, pick('tenant.everyone#')]);
  const name = named(weighted([1, granted], [1, holder]), mine);
  const ends = weighted(
    [1, fc.tuple(named(granted, mine), named(holder, anyone))],
    [1, fc.tuple(named(granted, anyone), named(holder, mine))],
  );
  const type = pick(...TYPES);
  return weighted(
    [2, record('create', { name })],
    [1, record('remove', { name })],
    [
      16,
      fc
        .tuple(ends, expiresAt, when)
        .map(([[what, to], expiresAt, when]) => ({ op: 'grant', what, to, expiresAt, when })),
    ],
    [2, ends.map(([what, from]) => ({ op: 'revoke', what, from }))],
    [
      4,
      record('trust', {
        trustee: partner,
        type,
        expiresAt,
        scope: sometimes(fc.array(name, { maxLength: 4 })),
        suspended: sometimes(fc.boolean()),
        when,
      }),
    ],
    [
      2,
      record('updateTrust', {
        trustee: partner,
        type,
        suspended: sometimes(fc.boolean()),
        addToScope: sometimes(fc.array(name, { maxLength: 2 })),
        when,
      }),
    ],
    [
      3,
      record('updateUser', {
        user: named(pick('u@', 'v@'), mine),
        attributes: pick(undefined, {}, { level: 'high' }, { level: 'high' }, { level: 'low' }),
        suspended: sometimes(fc.boolean()),
      }),
    ],
    [2, record('shareAttributes', { partner, names: pick([], ['level'], ['level'], ['other']) })],
    [1, record('endMemberships', { partner })],
    [2, record('untrust', { trustee: partner, type })],
    [2, record('accept', { trustor: partner, type })],
    [1, record('decline', { trustor: partner, type })],
    [1, record('configure', { requireConsent: fc.boolean() })],
  );
}

const batch = (maxLength: number) =>
  fc.oneof(
    ...TENANTS.map((as) =>
      fc.record({ as: fc.constant(as), changes: fc.array(changeAs(as), { minLength: 1, maxLength }) }),
    ),
  );

/** Tenants start with their own `s` and `q`, so the catalog runs into them. */
const catalog = fc.tuple(fc.subarray(['s', 'c']), fc.subarray(['q', 'k'])).chain(([roles, permissions]) => {
  const granted = (names: string[]) =>
    fc.subarray(names).chain((chosen) => fc.tuple(...chosen.map((name) => when.map((when) => ({ name, when })))));
  const role = (name: string) =>
    fc.record(
      { inherits: granted(roles.filter((other) => other !== name)), permissions: granted(permissions) },
      { noNullPrototype: true },
    );
  const stated = fc.subarray(['tenant.everyone']).map((more) => [...roles, ...more]);
  return stated
    .chain((names) => fc.tuple(...names.map((name) => fc.tuple(pick(name), role(name)))))
    .chain((entries) =>
      pick(0, 1, 1, 1).map((version) => ({ version, permissions, roles: Object.fromEntries(entries) })),
    );
});

export const step = weighted(
  [60, batch(1)],
  [12, batch(4)],
  [6, fc.record({ clock: pick(0, 1, 2, 3) })],
  [1, fc.record({ deleteTenant: pick(...TENANTS) })],
  [3, fc.record({ createTenant: pick(...TENANTS) })],
  [5, fc.record({ catalog, prune: pick(false, false, true), adopt: pick(false, false, true) })],
  [1, fc.record({ trustTypes: fc.subarray(TYPES) })],
);

const pairs = TENANTS.flatMap((one) => TENANTS.filter((other) => other !== one).map((other) => [one, other]));
const trusts = pairs.flatMap(([as, trustee]) =>
  TYPES.map((type) => ({ as, changes: [{ op: 'trust', trustee, type }] })),
);
const crossings = pairs.flatMap(([provider, consumer]) =>
  ['r#', 's#'].flatMap((to) =>
    [provider, consumer].map((as) => ({ as, changes: [{ op: 'grant', what: `s#${provider}`, to: to + consumer }] })),
  ),
);

/** Tenants with their names, and some of all possible trusts and crossings, so that chains are long from the start. */
export const opening = fc
  .tuple(fc.subarray(trusts, { minLength: 6 }), fc.shuffledSubarray(crossings, { minLength: 4, maxLength: 12 }))
  .map((chosen) => [
    ...TENANTS.map((tenant) => ({ createTenant: tenant })),
    ...TENANTS.map((as) => ({
      as,
      changes: [
        ...['u@', 'v@', 'r#', 's#', 'p%', 'q%'].map((local) => ({ op: 'create', name: local + as })),
        { op: 'grant', what: `r#${as}`, to: `u@${as}` },
        { op: 'grant', what: `p%${as}`, to: `s#${as}` },
      ],
    })),
    ...chosen.flat(),
  ]);
