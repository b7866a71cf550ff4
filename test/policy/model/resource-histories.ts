// Histories in which most grants and scopes name a role on a resource, and the resources that are asked about.
import fc from 'fast-check';
import { Types } from 'mongoose';
import { expiresAt, pick, record, sometimes, TENANTS, weighted, when } from './histories';
import { HEX, roleOn, SPELLINGS } from './naive-resources';

const IDS = Object.keys(SPELLINGS);
const type = pick('project', 'project', 'project', 'folder', 'doc');
const id = pick('1', ...IDS);

/** `q` is about documents and `k` about projects. A tenant's own `p` has no type. */
const catalog = (folders) =>
  fc.tuple(folders, sometimes(when), sometimes(when), when).map(([hasFolders, onQ, onK, onGrant]) => ({
    version: 1,
    permissions: [
      { name: 'q', when: onQ },
      { name: 'k', when: onK },
    ],
    resources: {
      project: { permissions: ['k'], id: 'key', tenant: 'org' },
      doc: {
        permissions: ['q'],
        in: { project: 'projectId', doc: 'parents', ...(hasFolders && { folder: 'folders' }) },
      },
      ...(hasFolders && { folder: {} }),
    },
    roles: {
      c: { inherits: [], permissions: [{ name: 'q' }, { name: 'k', when: onGrant }] },
    },
  }));

function changeAs(me: string, partner: string) {
  const whole = (tenant) => pick('c#', 'c#', 's#', 's#', 'r#').map((stem) => stem + tenant);
  const onResource = (tenant) => fc.tuple(whole(tenant), type, id).map((parts) => roleOn(...parts));
  /** The opening shares and grants these, so that later changes run into them. */
  const usual = (tenant) => pick(...usualRoles(tenant));
  const role = (tenant) => weighted([4, usual(tenant)], [3, onResource(tenant)], [2, whole(tenant)]);
  const mine = (...stems) => pick(...stems.map((stem) => stem + me));
  const holder = mine('r#', 'r#', 'r#', 's#', 'c#', 'u@', 'v@', 'tenant.everyone#');
  const grant = (what, to) => record('grant', { what, to, expiresAt, when });
  const trust = { trustee: pick(partner), type: pick('gamma', 'gamma', 'alpha') };
  const anyRole = weighted([1, role(me)], [1, role(partner)]);
  return weighted(
    [6, grant(role(me), holder)],
    [4, grant(role(me), pick(`u@${partner}`, `v@${partner}`, `r#${partner}`))],
    [10, grant(role(partner), holder)],
    [3, grant(mine('p%', 'q%', 'k%'), holder)],
    [2, record('revoke', { what: anyRole, from: holder })],
    [3, record('updateGrant', { what: usual(partner), to: mine('r#'), expiresAt: fc.option(expiresAt), when })],
    [5, record('share', { role: role(me), with: pick(partner) })],
    [4, record('unshare', { role: role(me), with: pick(partner) })],
    [
      3,
      record('trust', { ...trust, scope: fc.option(fc.array(role(me), { maxLength: 4 }), { nil: undefined }), when }),
    ],
    [1, record('trust', { trustee: pick(partner), type: pick('beta'), expiresAt })],
    [2, record('updateTrust', { ...trust, suspended: sometimes(fc.boolean()), when })],
    [1, record('updateTrust', { ...trust, addToScope: fc.array(role(me), { maxLength: 2 }) })],
    [1, record('untrust', trust)],
    [2, fc.record({ op: pick('accept', 'accept', 'decline'), trustor: pick(partner), type: pick('gamma', 'beta') })],
    [2, record('removeResource', { type, id })],
    [1, record('remove', { name: mine('s#', 'v@') })],
    [2, record('create', { name: mine('s#', 'v@') })],
    [
      1,
      record('updateUser', {
        user: mine('u@'),
        suspended: sometimes(fc.boolean()),
        attributes: pick({ level: 'high' }),
      }),
    ],
    [1, record('endMemberships', { partner: pick(partner) })],
  );
}

function usualRoles(tenant: string) {
  return [
    roleOn(`c#${tenant}`, 'project', 1),
    roleOn(`s#${tenant}`, 'folder', 'aB'),
    roleOn(`s#${tenant}`, 'doc', HEX),
  ];
}

const PAIRS = TENANTS.flatMap((one) => TENANTS.filter((other) => other !== one).map((other) => [one, other]));

const step = weighted(
  ...PAIRS.map(([as, partner]) => [
    8,
    fc.record({
      as: pick(as),
      changes: fc.array(changeAs(as, partner), { minLength: 1, maxLength: 2 }),
      force: fc.boolean(),
    }),
  ]),
  [3, fc.record({ catalog: catalog(fc.boolean()), prune: fc.boolean() })],
  [2, fc.record({ clock: pick(0, 1, 2, 3) })],
);

const founding = (as: string) => [
  { createTenant: as },
  {
    as,
    changes: [
      ...['u@', 'v@', 'r#', 's#', 'p%'].map((stem) => ({ op: 'create', name: stem + as })),
      ...['r# u@', 'p% s#', 'c# s#'].map((ends) => {
        const [what, to] = ends.split(' ').map((stem) => stem + as);
        return { op: 'grant', what, to };
      }),
    ],
  },
];

const sharings = PAIRS.flatMap(([provider, consumer]) =>
  [...usualRoles(provider), `r#${provider}`].map((role) => [
    { as: provider, changes: [{ op: 'share', role, with: consumer }] },
    { as: consumer, changes: [{ op: 'grant', what: role, to: `r#${consumer}` }] },
  ]),
);

export const resourceHistory = fc
  .tuple(
    catalog(pick(true)),
    fc.shuffledSubarray(sharings, { minLength: 8, maxLength: 16 }),
    fc.array(step, { minLength: 30, maxLength: 40, size: 'max' }),
  )
  .map(([first, shared, steps]) => ({
    opening: [{ catalog: first }, ...TENANTS.flatMap(founding), ...shared.flat()],
    steps,
  }));

const GOOD = [1, '1', 'aB', HEX, new Types.ObjectId(HEX)];
const ODD = [2, '01', 1.5, 'ab', 'a_b', HEX.toUpperCase(), '', null, true, [], [[1]], { id: 1 }];
const value = weighted([3, pick(...GOOD)], [2, pick(...ODD)], [1, fc.array(pick(...GOOD, ...ODD), { maxLength: 3 })]);
const tenant = weighted([9, pick(...TENANTS)], [1, pick('a', 'other', ['A'], null, 1)]);

/** Each can be read as a document and as a project, and may lack any field. */
export const resource = fc
  .tuple(
    fc.record(
      {
        key: value,
        projectId: value,
        folders: value,
        parents: sometimes(value),
        owner: pick('u@A', 'u@B', 'v@C'),
        locked: pick(true),
      },
      { requiredKeys: [] },
    ),
    pick(...GOOD, 2, 'ab', 3, 4),
    tenant,
    sometimes(tenant),
    pick(true, ...Array(15).fill(false)),
  )
  .map(([fields, _id, tenant, org = tenant, isStray]) => {
    const present = Object.entries(fields).filter(([, each]) => each !== undefined);
    return { ...Object.fromEntries(present), _id, ...(!isStray && { tenant, org }) };
  });
