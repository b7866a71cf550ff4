import { roleOn } from 'cttm';
import { open, refusal } from '../support/example';
import { scratchFolder } from '../support/scratch';
import { docIn, ON_12, openBuilder, viewerOf } from './support';

const WITH_SPARKS = { with: 'sparks' };

describe('share', () => {
  test('states a trust with just that scope, and changes nothing else of one', async () => {
    const { acme, sparks, scope } = await openBuilder();
    expect(await acme.share(ON_12, WITH_SPARKS)).toEqual({ changed: true, revision: expect.any(Number) });
    expect(await acme.share(ON_12, WITH_SPARKS)).toMatchObject({ changed: false });
    const terms = { suspended: true, when: 'context.ok', expiresAt: '2999-01-01T00:00:00.000Z' };
    await acme.updateTrust('sparks', 'gamma', terms);
    expect((await acme.share('editor#acme', WITH_SPARKS)).warnings).toEqual([expect.stringContaining('is suspended')]);
    expect((await sparks.trusts()).items).toMatchObject([{ ...terms, scope: ['editor#acme', ON_12] }]);
    await acme.unshare('editor#acme', WITH_SPARKS);
    expect(await scope()).toEqual([ON_12]);
  });

  test('writes one small fact, however much is shared', async () => {
    const { acme } = await openBuilder();
    await acme.apply(Array.from({ length: 50 }, (_, id) => ({ op: 'share', role: viewerOf(id), with: 'sparks' })));
    const { revision } = await acme.share(viewerOf(50), WITH_SPARKS);
    const after = { kind: 'scopeEntry', trustor: 'acme', trustee: 'sparks', type: 'gamma', role: viewerOf(50) };
    expect((await acme.effects(revision)).items).toEqual([{ after }]);
    expect((await acme.audit({ name: viewerOf(50) })).items).toMatchObject([{ revision, action: 'share' }]);
  });

  test('on a trust with no scope does nothing if that covers the role, and is otherwise refused', async () => {
    const { acme, sparks } = await openBuilder();
    await acme.create('own#acme');
    await acme.trust('sparks', 'gamma');
    const own = roleOn('own#acme', 'project', 12);
    expect(await acme.share(own, WITH_SPARKS)).toMatchObject({ changed: false });
    await sparks.grant(own, { to: 'crew#sparks' });
    await expect(acme.unshare(own, WITH_SPARKS)).rejects.toMatchObject(refusal('conflict', 'would still cover'));
    await expect(acme.share(ON_12, WITH_SPARKS)).rejects.toMatchObject(refusal('conflict', 'no scope'));
    await expect(sparks.grant(ON_12, { to: 'crew#sparks' })).rejects.toMatchObject(refusal('no_trust'));
  });

  test('of a whole role covers it on every resource', async () => {
    const { acme, sparks, reads, shareWithCrew } = await openBuilder();
    await shareWithCrew();
    await acme.share('viewer#acme', WITH_SPARKS);
    await sparks.grant(viewerOf(13), { to: 'crew#sparks' });
    await expect(acme.unshare(ON_12, WITH_SPARKS)).rejects.toMatchObject(refusal('conflict', 'names viewer#acme'));
    const tried = await acme.updateTrust('sparks', 'gamma', { removeFromScope: [viewerOf(14)] });
    expect(tried.warnings).toEqual([expect.stringContaining('still covers')]);
    await acme.unshare('viewer#acme', WITH_SPARKS);
    expect([await reads('sam@sparks', docIn(12)), await reads('sam@sparks', docIn(13))]).toEqual([true, false]);
  });

  test("is only of one's own roles, and shows the partner what it got", async () => {
    const { acme, sparks } = await openBuilder();
    await expect(sparks.share(ON_12, { with: 'acme' })).rejects.toMatchObject(refusal('forbidden'));
    await expect(acme.share(ON_12, { with: 'nobody' })).rejects.toMatchObject(refusal('not_found'));
    expect(await acme.unshare(ON_12, WITH_SPARKS)).toMatchObject({ changed: false });
    await acme.share(ON_12, WITH_SPARKS);
    expect((await sparks.roles({ of: 'acme' })).items).toEqual([ON_12]);
  });
});

describe('a scope with roles on a resource', () => {
  test('loses none without force, unless it is named', async () => {
    const { authority, acme, reads, shareWithCrew, scope } = await openBuilder();
    await shareWithCrew();
    const conflict = refusal('conflict', ON_12);
    await expect(acme.trust('sparks', 'gamma', { scope: ['editor#acme'] })).rejects.toMatchObject(conflict);
    await expect(acme.trust('sparks', 'gamma')).rejects.toMatchObject(conflict);
    await expect(acme.updateTrust('sparks', 'gamma', { scope: [] })).rejects.toMatchObject(conflict);
    await acme.trust('sparks', 'gamma', { scope: [ON_12, viewerOf(13), viewerOf(14)] });
    await acme.updateTrust('sparks', 'gamma', { removeFromScope: [viewerOf(13)], addToScope: [viewerOf(15)] });
    expect(await scope()).toEqual([ON_12, viewerOf(14), viewerOf(15)]);
    await authority.tenant('acme', { force: true }).trust('sparks', 'gamma', { scope: [viewerOf(14)] });
    expect([await scope(), await reads('sam@sparks', docIn(12))]).toEqual([[viewerOf(14)], false]);
  });

  test('goes with its trust, and with either tenant', async () => {
    const { authority, acme, shareWithCrew, scope } = await openBuilder();
    await shareWithCrew();
    await acme.untrust('sparks', 'gamma');
    await acme.share(viewerOf(13), WITH_SPARKS);
    expect(await scope()).toEqual([viewerOf(13)]);
    await authority.deleteTenant('sparks');
    await authority.createTenant('sparks');
    await acme.share(viewerOf(14), WITH_SPARKS);
    expect(await scope()).toEqual([viewerOf(14)]);
  });

  test('lets the provider give under alpha', async () => {
    const { acme, reads } = await openBuilder();
    await acme.trust('sparks', 'alpha', { scope: [ON_12] });
    await acme.grant(ON_12, { to: 'crew#sparks' });
    await expect(acme.grant(viewerOf(13), { to: 'crew#sparks' })).rejects.toMatchObject(refusal('no_trust'));
    expect(await reads('sam@sparks', docIn(12))).toBe(true);
  });
});

describe('removal', () => {
  async function openMentioned() {
    const example = await openBuilder();
    const { acme, sparks } = example;
    await acme.create('own#acme');
    const [role, other] = [roleOn('own#acme', 'project', 12), roleOn('own#acme', 'project', 13)];
    for (const each of [role, other]) {
      await example.shareWithCrew(each);
      await acme.grant(each, { to: 'bob@acme' });
      await acme.invite(each);
    }
    await sparks.issueKey('sam@sparks', { roles: [role, other] });
    const mentions = async () => ({
      grants: (await acme.grants({ q: '@project' })).items.map(({ what }) => what),
      scope: await example.scope(),
      invitations: (await acme.invitations()).items.map((each) => each.role),
      key: (await sparks.keys()).items[0]?.roles,
    });
    return { ...example, other, mentions };
  }

  test('of a resource deletes every mention of it, and of no other', async () => {
    const { acme, other, mentions } = await openMentioned();
    await acme.removeResource('project', 12);
    expect(await mentions()).toEqual({ grants: [other, other], scope: [other], invitations: [other], key: [other] });
    expect(await acme.removeResource('project', 12)).toMatchObject({ changed: false });
    await expect(acme.removeResource('project', undefined as never)).rejects.toMatchObject(refusal('invalid'));
    await expect(acme.removeResource('car', 12)).rejects.toMatchObject(refusal('not_found'));
  });

  test('of a role deletes it on every resource', async () => {
    const { acme, mentions } = await openMentioned();
    await acme.remove('own#acme');
    await acme.create('own#acme');
    expect(await mentions()).toEqual({ grants: [], scope: [], invitations: [], key: [] });
  });

  test('of a user, or by its home, ends its memberships on resources', async () => {
    const { acme, sparks } = await openBuilder();
    await acme.grant(ON_12, { to: 'bob@acme' });
    await acme.grant(ON_12, { to: 'sam@sparks' });
    expect((await sparks.outsideMemberships()).items).toMatchObject([{ what: ON_12 }]);
    await sparks.endMemberships('acme');
    await acme.remove('bob@acme');
    expect((await acme.grantsOn('project', 12)).items).toEqual([]);
  });
});

test('an invitation gives a role on a resource', async () => {
  const { authority, acme, reads } = await openBuilder();
  await authority.acceptInvitation((await acme.invite(ON_12)).token, 'sam@sparks');
  expect([await reads('sam@sparks', docIn(12)), await reads('sam@sparks', docIn(13))]).toEqual([true, false]);
});

test('grantsOn lists what is given and shared on one resource', async () => {
  const { acme, shareWithCrew } = await openBuilder();
  await shareWithCrew();
  await shareWithCrew(viewerOf(13));
  await acme.grant(roleOn('editor#acme', 'project', 12), { to: 'bob@acme' });
  expect(await acme.grantsOn('project', '12')).toMatchObject({
    items: [
      { what: 'editor@project:12#acme', to: 'bob@acme', inForce: true },
      { what: ON_12, to: 'crew#sparks', issuer: 'sparks' },
    ],
    sharedWith: [{ partner: 'sparks', role: ON_12, state: 'live' }],
  });
  await expect(acme.grantsOn('project', '')).rejects.toMatchObject(refusal('invalid'));
});

test("a page on one resource is never answered from another's", async () => {
  const { authority, acme } = await openBuilder();
  for (const to of ['ann@acme', 'bob@acme']) await acme.grant(ON_12, { to });
  for (const [id, found] of [
    [12, 1],
    [13, 0],
  ] as const) {
    expect((await acme.grantsOn('project', id, { limit: 1 })).items).toHaveLength(found);
    for (const asked of [authority, acme]) {
      expect((await asked.holdersOf('doc.read%acme', { resource: docIn(id), limit: 1 })).items).toHaveLength(found);
    }
  }
});

test('updateGrant changes only what is named', async () => {
  const { acme } = await openBuilder();
  const [to, expiresAt] = ['bob@acme', '2999-01-01T00:00:00.000Z'];
  await expect(acme.updateGrant(ON_12, { to, expiresAt })).rejects.toMatchObject(refusal('not_found'));
  await acme.grant(ON_12, { to, expiresAt });
  await acme.updateGrant(ON_12, { to, when: 'resource.public' });
  const plain = { what: ON_12, to, issuer: 'acme', inForce: true };
  expect((await acme.grants({ to })).items).toEqual([{ ...plain, expiresAt, when: 'resource.public' }]);
  await acme.updateGrant(ON_12, { to, expiresAt: null });
  expect((await acme.grants({ to })).items).toEqual([{ ...plain, when: 'resource.public' }]);
  const ofCatalog = acme.updateGrant('doc.read%acme', { to: 'viewer#acme', expiresAt });
  await expect(ofCatalog).rejects.toMatchObject(refusal('forbidden'));
});

describe('previews and the review', () => {
  const ON_PROJECT = ['doc.read@project:12%acme', 'project.read@project:12%acme'];
  const SAM = [{ tenant: 'sparks', count: 1 }];

  test('name the resource', async () => {
    const { authority, acme, shareWithCrew } = await openBuilder();
    await shareWithCrew();
    const trying = authority.tenant('acme', { as: 'ann@acme', dryRun: true });
    expect((await trying.unshare(ON_12, WITH_SPARKS)).access).toEqual([{ users: SAM, gains: [], loses: ON_PROJECT }]);
    const { access } = await trying.grant('doc.edit%acme', { to: 'viewer#acme' });
    expect(access).toEqual([{ users: SAM, gains: ['doc.edit@project:12%acme'], loses: [] }]);
    const holds = [...ON_PROJECT, ON_12];
    expect((await acme.review()).items).toMatchObject([{ what: ON_12, access: [{ users: SAM, holds }] }]);
  });

  test('tell of no gain to whoever holds the permission whole', async () => {
    const { authority, acme } = await openBuilder();
    await acme.grant('viewer#acme', { to: 'bob@acme' });
    expect((await authority.tenant('acme', { dryRun: true }).grant(ON_12, { to: 'bob@acme' })).access).toEqual([]);
  });
});

describe('undo', () => {
  test('takes a share back, and leaves later ones', async () => {
    const { acme, sparks, reads, scope } = await openBuilder();
    const { revision } = await acme.share(ON_12, WITH_SPARKS);
    await sparks.grant(ON_12, { to: 'crew#sparks' });
    await acme.share(viewerOf(13), WITH_SPARKS);
    await acme.undo(revision);
    expect([await scope(), await reads('sam@sparks', docIn(12))]).toEqual([[viewerOf(13)], false]);
  });

  test("brings back the tenant's own part of a removed resource, role or trust", async () => {
    const { acme, reads, shareWithCrew, scope } = await openBuilder();
    await acme.create('own#acme');
    await acme.grant('viewer#acme', { to: 'own#acme' });
    const role = roleOn('own#acme', 'project', 12);
    await shareWithCrew(role);
    await acme.grant(role, { to: 'bob@acme' });
    const removals = [
      () => acme.removeResource('project', 12),
      () => acme.remove('own#acme'),
      () => acme.untrust('sparks', 'gamma'),
    ];
    for (const remove of removals) {
      await acme.undo((await remove()).revision);
      expect([await scope(), await reads('bob@acme', docIn(12))]).toEqual([[role], true]);
    }
    expect(await reads('sam@sparks', docIn(12))).toBe(false);
  });

  test('gives nothing to a role that was created again', async () => {
    const { acme } = await openBuilder();
    await acme.create('own#acme');
    await acme.grant(roleOn('own#acme', 'project', 12), { to: 'bob@acme' });
    const { revision } = await acme.removeResource('project', 12);
    await acme.remove('own#acme');
    await acme.create('own#acme');
    await acme.undo(revision).catch(() => undefined);
    expect((await acme.grantsOn('project', 12)).items).toEqual([]);
  });
});

describe('a policy file', () => {
  test('that states no role on a resource leaves them alone, even with prune', async () => {
    const { authority, acme, reads, shareWithCrew, scope } = await openBuilder();
    const file = await authority.exportPolicy();
    await shareWithCrew();
    await acme.share('editor#acme', WITH_SPARKS);
    await acme.grant(viewerOf(13), { to: 'bob@acme' });
    await authority.applyPolicy(file, { prune: true });
    expect(await scope()).toEqual([ON_12]);
    expect([await reads('sam@sparks', docIn(12)), await reads('bob@acme', docIn(13))]).toEqual([true, true]);
  });

  test('that states some is all there is, with prune', async () => {
    const { authority, acme, reads, shareWithCrew, scope } = await openBuilder();
    await shareWithCrew();
    const file = await authority.exportPolicy();
    expect(await authority.applyPolicy(file)).toMatchObject({ changed: false });
    const copy = await open();
    await copy.applyPolicy(file);
    expect(await copy.exportPolicy()).toBe(file);

    await acme.share(viewerOf(13), WITH_SPARKS);
    await acme.grant(viewerOf(13), { to: 'bob@acme' });
    await expect(authority.applyPolicy(file)).rejects.toMatchObject(refusal('conflict', 'prune'));
    await authority.applyPolicy(file, { prune: true });
    expect(await scope()).toEqual([ON_12]);
    expect([await reads('sam@sparks', docIn(12)), await reads('bob@acme', docIn(13))]).toEqual([true, false]);
  });
});

test('all of it is there when a folder is opened again', async () => {
  const store = scratchFolder();
  const { authority, shareWithCrew } = await openBuilder({ store });
  await shareWithCrew();
  await authority.close();
  const again = await open({ store });
  expect(await again.check('sam@sparks', 'doc.read%acme', { resource: docIn(12) })).toBe(true);
  expect((await again.tenant('acme').grantsOn('project', 12)).sharedWith).toHaveLength(1);
});
