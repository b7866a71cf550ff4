import { roleOn } from 'cttm';
import { Types } from 'mongoose';
import { create } from '../support/changes';
import { LITTLE_ROOM, refusal } from '../support/example';
import { scratchFolder } from '../support/scratch';
import { CATALOG, docIn, ON_12, openBuilder, viewerOf } from './support';

describe.each([
  ['in memory', () => undefined],
  ['on demand', () => ({ store: scratchFolder(), onDemand: LITTLE_ROOM })],
])('a role on a resource, %s', (_, options) => {
  test('gives the typed permissions, for the resource and what lies in it', async () => {
    const { authority, acme, reads } = await openBuilder(options());
    await acme.grant(roleOn('editor#acme', 'project', 12), { to: 'bob@acme' });
    const { has, permissions } = await authority.accessOf('bob@acme');
    expect(has('project.read%acme', { resource: { _id: 12, tenant: 'acme' } })).toBe(true);
    expect(has('project.read%acme', { resource: { _id: 13, projectId: 12, tenant: 'acme' } })).toBe(false);
    expect([await reads('bob@acme', docIn(12)), await reads('bob@acme', docIn(13))]).toEqual([true, false]);
    expect(await reads('bob@acme', docIn(13, { _id: 12, folderIds: [12] }))).toBe(false);
    expect([has('doc.read%acme'), has('billing%acme', { resource: docIn(12) })]).toEqual([false, false]);
    expect(permissions('acme')).toEqual([]);
    expect(permissions('acme', { type: 'doc', resource: docIn(12) })).toEqual(['doc.edit%acme', 'doc.read%acme']);
    expect(permissions('acme', { type: 'doc', resource: docIn(13) })).toEqual([]);
  });

  test('is shared with a partner, who chooses its people', async () => {
    const { authority, acme, sparks, reads, shareWithCrew } = await openBuilder(options());
    await shareWithCrew();
    expect([await reads('sam@sparks', docIn(12)), await reads('sam@sparks', docIn(13))]).toEqual([true, false]);
    const reach = [{ tenant: 'acme', all: false, ids: { project: ['12'] }, conditional: false }];
    const access = await authority.accessOf('sam@sparks');
    expect([access.reach('doc.read%acme'), access.reach('doc.read')]).toEqual([reach, reach]);
    expect(access.has('doc.read%acme', { resource: docIn(12) })).toBe(true);
    for (const role of [viewerOf(13), 'viewer#acme', roleOn('editor#acme', 'project', 12)]) {
      await expect(sparks.grant(role, { to: 'crew#sparks' })).rejects.toMatchObject(refusal('no_trust'));
    }
    await acme.unshare(ON_12, { with: 'sparks' });
    expect(await reads('sam@sparks', docIn(12))).toBe(false);
    await acme.share(ON_12, { with: 'sparks' });
    expect(await reads('sam@sparks', docIn(12))).toBe(false);
  });

  test('reaches a third tenant only by a trust of its own', async () => {
    const { authority, acme, sparks, reads, shareWithCrew } = await openBuilder(options());
    await shareWithCrew();
    const temps = await authority.createTenant('temps');
    await sparks.share('crew#sparks', { with: 'temps' });
    await temps.apply([
      ...create('tim@temps', 'hand#temps'),
      { op: 'grant', what: 'hand#temps', to: 'tim@temps' },
      { op: 'grant', what: 'crew#sparks', to: 'hand#temps' },
    ]);
    await acme.share(viewerOf(13), { with: 'temps' });
    expect(await reads('tim@temps', docIn(12))).toBe(false);
    await acme.share(ON_12, { with: 'temps' });
    expect(await reads('tim@temps', docIn(12))).toBe(true);
    expect((await authority.accessOf('tim@temps')).has('doc.read%acme', { resource: docIn(12) })).toBe(true);
  });
});

describe('ids', () => {
  test('are compared as exact texts, alone or in a list', async () => {
    const { acme, reads } = await openBuilder();
    const hex = '0123456789abcdef01234567';
    for (const id of [12, 'aB3x', hex, 'true']) await acme.grant(viewerOf(id), { to: 'bob@acme' });
    for (const id of [12, '12', 12n, 'aB3x', hex, new Types.ObjectId(hex), [7, '12']]) {
      expect([id, await reads('bob@acme', docIn(id))]).toEqual([id, true]);
    }
    for (const id of ['Ab3X', 'ab3x', 'a_b3x', '012', 12.5, true, '', null, undefined, [[12]], { $ne: 1 }]) {
      expect([id, await reads('bob@acme', docIn(id))]).toEqual([id, false]);
    }
  });

  test('are read from the fields that the type names, and nothing is followed', async () => {
    const { authority, acme, reads } = await openBuilder();
    const doc = { ...CATALOG.resources.doc, id: 'key', tenant: 'org' };
    await authority.defineCatalog({ ...CATALOG, resources: { doc } });
    await acme.grant(roleOn('viewer#acme', 'doc', 5), { to: 'bob@acme' });
    expect(await reads('bob@acme', { key: 5, org: 'acme' })).toBe(true);
    expect(await reads('bob@acme', { key: [5], org: 'acme' })).toBe(false);
    expect(await reads('bob@acme', { _id: 5, org: 'acme' })).toBe(false);
    expect(await reads('bob@acme', { key: 5, tenant: 'acme' })).toBe(false);
  });
});

describe('the tenant field', () => {
  test.each([{ tenant: 'sparks' }, { tenant: 'ACME' }, { tenant: ['acme'] }, {}, null])(
    'denies %j by every chain',
    async (resource) => {
      const { authority, acme, reads } = await openBuilder();
      await acme.grant('viewer#acme', { to: 'bob@acme' });
      await acme.grant('doc.read%acme', { to: 'bob@acme' });
      await acme.grant(ON_12, { to: 'bob@acme' });
      const passed = { resource: resource && { projectId: 12, ...resource } };
      const access = await authority.accessOf('bob@acme');
      // From the second time on, an Access answers in another way.
      for (let times = 0; times < 3; times++) expect(access.has('doc.read%acme', passed)).toBe(false);
      expect(await reads('bob@acme', passed.resource)).toBe(false);
      expect((await authority.explain('bob@acme', 'doc.read%acme', passed)).reason).toContain("is not acme's");
      expect(await authority.holdersOf('doc.read%acme', passed)).toEqual({ items: [] });
      expect([access.has('doc.read%acme'), access.has('doc.read%ACME', { resource: docIn(1) })]).toEqual([true, true]);
      expect(access.has('billing%acme', passed)).toBe(true);
    },
  );
});

describe('a chain through a role on a resource', () => {
  test('keeps the conditions on the way, and each grant its own terms', async () => {
    let now = 1_000;
    const { authority, acme, reads } = await openBuilder({ now: () => now });
    await acme.create('author#acme');
    await acme.grant('doc.edit%acme', { to: 'author#acme', when: 'resource.owner == user.name' });
    await acme.grant(roleOn('author#acme', 'project', 12), { to: 'bob@acme' });
    const edits = (resource: object) => authority.check('bob@acme', 'doc.edit%acme', { resource });
    expect(await edits(docIn(12, { owner: 'bob@acme' }))).toBe(true);
    expect([await edits(docIn(12)), await edits(docIn(13, { owner: 'bob@acme' }))]).toEqual([false, false]);

    await acme.grant(viewerOf(1), { to: 'bob@acme', expiresAt: new Date(2_000) });
    await acme.grant(viewerOf(2), { to: 'bob@acme', when: 'resource.public' });
    await acme.grant(viewerOf(3), { to: 'bob@acme' });
    const { reach } = await authority.accessOf('bob@acme');
    expect(reach('doc.read')).toEqual([
      { tenant: 'acme', all: false, ids: { project: ['1', '3'] }, conditional: true },
    ]);
    now = 2_000;
    const docs = [docIn(1), docIn(2), docIn(2, { public: true }), docIn(3)];
    expect(await Promise.all(docs.map((doc) => reads('bob@acme', doc)))).toEqual([false, false, true, true]);
    await acme.grant('viewer#acme', { to: 'bob@acme' });
    expect(reach('doc.read')).toEqual([{ tenant: 'acme', all: true, ids: {}, conditional: false }]);
    await acme.revoke('viewer#acme', { from: 'bob@acme' });
    expect(await reads('bob@acme', docIn(3))).toBe(true);
  });

  test('gets nothing that a partner has granted to the role', async () => {
    const { authority, acme, sparks } = await openBuilder();
    await sparks.trust('acme', 'alpha');
    await sparks.grant('viewer#sparks', { to: 'viewer#acme' });
    await acme.grant(ON_12, { to: 'bob@acme' });
    const resource = docIn(12, { tenant: 'sparks' });
    expect(await authority.check('bob@acme', 'doc.read%sparks', { resource })).toBe(false);
    expect((await authority.accessOf('bob@acme')).reach('doc.read').map(({ tenant }) => tenant)).toEqual(['acme']);
  });

  test('passes no second role on a resource', async () => {
    const { authority, acme } = await openBuilder();
    await acme.grant(roleOn('editor#acme', 'project', 12), { to: 'viewer#acme' });
    await acme.grant(ON_12, { to: 'bob@acme' });
    await acme.grant('viewer#acme', { to: 'ann@acme' });
    expect((await authority.holdersOf('doc.edit%acme', { resource: docIn(12) })).items).toEqual(['ann@acme']);
    expect(await authority.check('bob@acme', 'doc.edit%acme', { resource: docIn(12) })).toBe(false);
  });

  test('may start at everyone, and counts under a limit to the role, whole or on that resource', async () => {
    const { authority, acme, reads } = await openBuilder();
    await acme.grant(ON_12, { to: 'tenant.everyone#acme' });
    expect([await reads('bob@acme', docIn(12)), await reads('sam@sparks', docIn(12))]).toEqual([true, false]);
    for (const role of ['viewer#acme', ON_12, 'editor#acme', viewerOf(13)]) {
      const isCarried = role === 'viewer#acme' || role === ON_12;
      const access = await authority.accessOf('bob@acme', { roles: [role] });
      expect([role, access.has('doc.read%acme', { resource: docIn(12) })]).toEqual([role, isCarried]);
      expect(access.reach('doc.read')).toHaveLength(Number(isCarried));
      const issuing = acme.issueKey('bob@acme', { roles: [role] });
      await (isCarried ? issuing : expect(issuing).rejects.toMatchObject(refusal('invalid')));
    }
  });

  test('makes no member of the role, and is listed as conditional', async () => {
    const { authority, acme, shareWithCrew } = await openBuilder();
    await shareWithCrew();
    await acme.grant(viewerOf(13), { to: 'bob@acme' });
    expect(await authority.rolesOf('bob@acme')).toEqual({ items: [] });
    expect(await authority.holdersOf('viewer#acme')).toEqual({ items: [] });
    expect(await authority.holdersOf(ON_12)).toEqual({ items: ['sam@sparks'] });
    const conditional = ['doc.read%acme', 'project.read%acme'];
    expect(await authority.permissionsOf('sam@sparks')).toEqual({ items: [], conditional });
    expect((await authority.tenantsOf('sam@sparks')).items).toEqual(['acme', 'sparks']);
    expect(await authority.holdersOf('doc.read%acme')).toEqual({ items: [], conditional: ['bob@acme', 'sam@sparks'] });
    expect(await authority.holdersOf('doc.read%acme', { resource: docIn(13) })).toEqual({ items: ['bob@acme'] });
    const hidden = [{ tenant: 'sparks', count: 1 }];
    expect(await acme.holdersOf('doc.read%acme', { resource: docIn(12) })).toEqual({ items: [], hidden });
  });

  test('is explained with its resource', async () => {
    const { authority, acme, shareWithCrew } = await openBuilder();
    await shareWithCrew();
    const explain = (resource?: object) => authority.explain('sam@sparks', 'doc.read%acme', { resource });
    const { chain, reason } = await explain(docIn(12));
    expect(chain.map(({ what }) => what)).toEqual(['crew#sparks', ON_12, 'doc.read%acme']);
    expect(reason).toContain('holds doc.read%acme on project 12');
    expect(await explain(docIn(13))).toMatchObject({ allowed: false, reason: expect.stringContaining('for doc "d1"') });
    expect(await explain()).toMatchObject({ allowed: false });
    await acme.updateTrust('sparks', 'gamma', { suspended: true });
    expect(await explain(docIn(12))).toMatchObject({ allowed: false, reason: expect.stringContaining('is suspended') });
  });

  test('is one of 10,000 that reach lists at once', async () => {
    const { authority, acme } = await openBuilder();
    await acme.apply(Array.from({ length: 10_000 }, (_, id) => ({ op: 'grant', what: viewerOf(id), to: 'bob@acme' })));
    const access = await authority.accessOf('bob@acme');
    for (const permission of ['doc.read', 'doc.read%acme']) {
      expect(access.reach(permission)[0]?.ids.project).toHaveLength(10_000);
    }
    expect([9_999, 10_000].map((id) => access.has('doc.read%acme', { resource: docIn(id) }))).toEqual([true, false]);
  });
});

describe("a permission's own condition", () => {
  const by = (submitter: string) => ({ resource: { _id: 1, tenant: 'acme', submitter } });

  test("binds the catalog's roles, a tenant's own, direct grants and partners", async () => {
    const { authority, acme, shareWithCrew } = await openBuilder();
    await acme.apply([
      ...create('boss#acme', 'eve@acme', 'joe@acme'),
      { op: 'grant', what: 'invoice.approve%acme', to: 'boss#acme' },
      { op: 'grant', what: 'boss#acme', to: 'ann@acme' },
      { op: 'grant', what: 'approver#acme', to: 'bob@acme' },
      { op: 'grant', what: 'invoice.approve%acme', to: 'eve@acme' },
      { op: 'grant', what: roleOn('boss#acme', 'invoice', 1), to: 'joe@acme' },
    ]);
    await shareWithCrew('boss#acme');
    for (const user of ['ann@acme', 'bob@acme', 'eve@acme', 'joe@acme', 'sam@sparks']) {
      const { has, reach } = await authority.accessOf(user);
      const answers = [by('other@acme'), by(user), by(user), undefined].map((each) =>
        has('invoice.approve%acme', each),
      );
      expect([user, ...answers]).toEqual([user, true, false, false, false]);
      expect(await authority.check(user, 'invoice.approve%acme')).toBe(false);
      expect(reach('invoice.approve')).toEqual([{ tenant: 'acme', all: false, ids: {}, conditional: true }]);
    }
    const holders = await authority.holdersOf('invoice.approve%acme', by('bob@acme'));
    expect(holders).toEqual({ items: ['ann@acme', 'eve@acme', 'joe@acme', 'sam@sparks'] });
    const { reason } = await acme.explain('bob@acme', 'invoice.approve%acme', by('bob@acme'));
    expect(reason).toContain('`resource.submitter != user.name` on invoice.approve%acme is not met');
  });

  test('comes and goes with a release, also on a permission that has no type', async () => {
    const { authority, acme } = await openBuilder();
    await acme.grant('viewer#acme', { to: 'bob@acme' });
    await acme.apply([
      ...create('clerk#acme'),
      { op: 'grant', what: 'billing%acme', to: 'clerk#acme', expiresAt: '2999-01-01T00:00:00Z' },
    ]);
    const bills = (user: string) => authority.check(user, 'billing%acme');
    expect(await bills('bob@acme')).toBe(true);
    await authority.defineCatalog({ permissions: [{ name: 'billing', when: 'user.name == "eve@acme"' }] });
    await acme.grant('clerk#acme', { to: 'ann@acme' });
    expect(await authority.check('ann@acme', 'tenant.read%acme')).toBe(true);
    expect([await bills('bob@acme'), await bills('ann@acme')]).toEqual([false, false]);
    await authority.defineCatalog({ permissions: ['billing'] });
    expect([await bills('bob@acme'), await bills('ann@acme')]).toEqual([true, true]);
  });
});
