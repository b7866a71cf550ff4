// Histories in which most roles are the catalog's, and keep passing between untouched, added to and a tenant's own.
import fc from 'fast-check';
import { expiresAt, pick, sometimes, TENANTS, weighted, when } from './histories';

/** Each may inherit those after it, so no catalog has a cycle. */
const RANKS = ['c', 'd', 's'];
const CATALOG_PERMISSIONS = ['q', 'k'];

const rarely = <T>(...values: T[]) => weighted([3, fc.constant([])], [1, pick(...values).map((value) => [value])]);
const withConditions = (names) =>
  names.chain((chosen) => fc.tuple(...chosen.map((name) => when.map((when) => ({ name, when })))));
const joined = (...lists) => fc.tuple(...lists).map((parts) => parts.flat());

/** Without `inherits` it adds only permissions, unless it prunes or brings a role back. */
function catalog(roles: string[], { inherits }) {
  const role = (name: string) =>
    fc.record({
      inherits: withConditions(
        inherits ? joined(fc.subarray(roles.slice(roles.indexOf(name) + 1)), rarely('tenant.admin')) : fc.constant([]),
      ),
      permissions: withConditions(joined(fc.subarray(CATALOG_PERMISSIONS, { maxLength: 1 }), rarely('tenant.manage'))),
    });
  const everyone = withConditions(rarely(...CATALOG_PERMISSIONS)).map((permissions) =>
    permissions.length > 0 ? { 'tenant.everyone': { inherits: [], permissions } } : {},
  );
  return fc.tuple(everyone, ...roles.map(role)).map(([more, ...stated]) => ({
    version: 1,
    permissions: CATALOG_PERMISSIONS,
    roles: { ...Object.fromEntries(roles.map((name, at) => [name, { ...stated[at] }])), ...more },
  }));
}

const release = weighted(
  [2, fc.record({ catalog: catalog(RANKS, { inherits: false }) })],
  [
    3,
    fc.record({
      catalog: fc.subarray(RANKS, { minLength: 2 }).chain((roles) => catalog(roles, { inherits: true })),
      prune: pick(true, true, false),
      adopt: pick(false, false, false, true),
    }),
  ],
);

const sharing = (as: string, trustee: string, more = {}) => ({
  as,
  changes: [{ op: 'trust', trustee, type: 'gamma', scope: ['c#', 'd#'].map((stem) => stem + as), ...more }],
});

const tenantStep = fc.shuffledSubarray(TENANTS, { minLength: 2, maxLength: 2 }).chain(([me, partner]) => {
  const mine = (...stems: string[]) => pick(...stems.map((stem) => stem + me));
  const role = mine('c#', 'd#', 's#', 'c#', 'd#', 's#', 'r#', 'tenant.admin#');
  const as = (change) => change.map((each) => ({ as: me, changes: [each] }));
  const granting = (what, to) => fc.record({ what, to, expiresAt, when }).map((grant) => ({ op: 'grant', ...grant }));
  /** With `undo`, the step after next takes the grant back. */
  const forAWhile = (change) =>
    fc.tuple(as(change), pick(true, true, false)).map(([step, undo]) => ({ ...step, undo }));
  const user = pick(`u@${me}`, `v@${me}`, `v@${partner}`);
  const holder = weighted([9, role], [1, mine('tenant.everyone#', 'u@')]);
  return weighted(
    [4, forAWhile(granting(role, user))],
    [5, forAWhile(granting(mine('p%', 'p%', 'q%', 'k%'), holder))],
    [2, forAWhile(granting(role, holder))],
    [5, forAWhile(granting(pick(`c#${partner}`, `d#${partner}`), holder))],
    [3, fc.record({ expiresAt, when, suspended: sometimes(fc.boolean()) }).map((more) => sharing(me, partner, more))],
    [1, as(fc.constant({ op: 'untrust', trustee: partner, type: 'gamma' }))],
    [2, as(mine('s#', 's#', 'u@').map((name) => ({ op: 'remove', name })))],
    [2, as(mine('s#', 'u@').map((name) => ({ op: 'create', name })))],
    [
      1,
      as(
        fc.record({
          op: pick('updateUser'),
          user: mine('u@'),
          suspended: fc.boolean(),
          attributes: pick({ level: 'high' }),
        }),
      ),
    ],
    [2, as(pick(true, false).map((requireConsent) => ({ op: 'configure', requireConsent })))],
  );
});

const step = weighted(
  [30, tenantStep],
  [5, release],
  [3, fc.record({ clock: pick(0, 1, 2, 3) })],
  [1, fc.record({ deleteTenant: pick('C') })],
  [1, fc.record({ createTenant: pick('C') })],
);

function withUndoing(steps) {
  const revoking = ({ as, changes: [{ what, to }] }) => ({ as, changes: [{ op: 'revoke', what, from: to }] });
  return steps.flatMap((each, at) => (steps[at - 1]?.undo ? [each, revoking(steps[at - 1])] : [each]));
}

const created = (as: string, ...stems: string[]) => ({
  as,
  changes: stems.map((stem) => ({ op: 'create', name: stem + as })),
});

/** A keeps an `s` of its own. All tenants share `c` and `d` with each other, and A and B each take one. */
export const catalogHistory = fc
  .tuple(catalog(RANKS, { inherits: true }), fc.array(step, { minLength: 30, maxLength: 50, size: 'max' }))
  .map(([first, steps]) => [
    ...TENANTS.flatMap((tenant) => [{ createTenant: tenant }, created(tenant, 'u@', 'v@', 'r#', 'p%')]),
    created('A', 's#'),
    { catalog: first },
    ...TENANTS.flatMap((as) => [
      {
        as,
        changes: [
          { op: 'grant', what: `c#${as}`, to: `u@${as}` },
          { op: 'grant', what: `${as === 'A' ? 'd' : 's'}#${as}`, to: `v@${as}` },
        ],
      },
      ...TENANTS.filter((other) => other !== as).map((other) => sharing(as, other)),
    ]),
    ...[
      ['A', 'c#B', 'u@A'],
      ['B', 'd#C', 'v@B'],
    ].map(([as, what, user]) => ({
      as,
      changes: [
        { op: 'grant', what, to: `r#${as}` },
        { op: 'grant', what: `r#${as}`, to: user },
      ],
    })),
    // A's table then rests on C's consent, and on none of C's roles.
    { as: 'A', changes: [{ op: 'trust', trustee: 'C', type: 'beta' }] },
    { as: 'C', changes: [{ op: 'grant', what: 'p%C', to: 'r#A' }] },
    ...withUndoing(steps),
  ]);
