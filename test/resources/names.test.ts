import { parseName, roleOn } from 'cttm';
import { Types } from 'mongoose';
import { open, refusal } from '../support/example';
import { CATALOG, docIn, ON_12, openBuilder } from './support';

describe('the name of a role on a resource', () => {
  test.each([
    [12, '12'],
    ['12', '12'],
    ['aB3x', 'a_b3x'],
    ['Ab3X', '0_2_ab3_x'],
    ['a@b#c:d', 'a_040b_023c_03ad'],
    ['x'.repeat(200), 'x'.repeat(200)],
    [new Types.ObjectId('0123456789abcdef01234567'), '0123456789abcdef01234567'],
  ])('writes the id %s, and gives it back', (id, written) => {
    const name = roleOn('viewer#acme', 'project', id);
    expect(name).toBe(`viewer@project:${written}#acme`);
    const on = { type: 'project', id: String(id) };
    expect(parseName(name)).toEqual({ kind: 'role', name: 'viewer', tenant: 'acme', on });
  });

  test.each([undefined, null, '', 1.5, NaN, true, {}, [12], 'x'.repeat(600)])('is refused for the id %p', (id) => {
    expect(() => roleOn('viewer#acme', 'project', id as never)).toThrow(expect.objectContaining(refusal('invalid')));
  });

  test.each(['tenant.admin#acme', 'doc.read%acme', 'bob@acme', ON_12, 'viewer'])('is refused for %s', (role) => {
    expect(() => roleOn(role, 'project', 1)).toThrow(expect.objectContaining(refusal('invalid')));
  });

  test('is invalid with an id that roleOn would write in another way', async () => {
    const { authority, acme } = await openBuilder();
    await acme.grant('VIEWER@Project:ab3x#ACME', { to: 'bob@acme' });
    expect((await acme.grants({ to: 'bob@acme' })).items).toMatchObject([{ what: 'viewer@project:ab3x#acme' }]);
    for (const id of ['aB3x', '', 'a_061', '0_2a', 'a b']) {
      const name = `viewer@project:${id}#acme`;
      await expect(acme.grant(name, { to: 'bob@acme' })).rejects.toMatchObject(refusal('invalid'));
      expect(await authority.exists(name)).toBe(false);
      expect(await authority.check('bob@acme', 'doc.read%acme', { resource: docIn('ab3x'), roles: [name] })).toBe(
        false,
      );
    }
  });

  test('exists for every type and role, is created by nobody, and receives nothing', async () => {
    const { authority, acme } = await openBuilder();
    expect(await authority.exists(ON_12)).toBe(true);
    const grant = (what: string, to = 'bob@acme') => acme.grant(what, { to });
    await expect(grant('viewer@car:1#acme')).rejects.toMatchObject(refusal('not_found', 'resource type'));
    await expect(grant('nobody@project:1#acme')).rejects.toMatchObject(refusal('not_found', 'nobody#acme'));
    await expect(grant('doc.read@project:1%acme')).rejects.toMatchObject(refusal('invalid'));
    await expect(grant('doc.edit%acme', ON_12)).rejects.toMatchObject(refusal('invalid'));
    await expect(acme.create('own@car:1#acme')).rejects.toMatchObject(refusal('invalid'));
    await expect(acme.remove(ON_12)).rejects.toMatchObject(refusal('invalid', 'removeResource'));
    await expect(acme.trust('sparks', 'beta', { scope: [ON_12] })).rejects.toMatchObject(refusal('invalid'));
  });
});

describe('resource types in the catalog', () => {
  test('are shown as defineCatalog takes them', async () => {
    const { authority } = await openBuilder();
    const shown = (await authority.catalog())!;
    expect(shown.permissions).toContainEqual({ name: 'invoice.approve', when: 'resource.submitter != user.name' });
    expect(shown.resources?.doc).toEqual({ ...CATALOG.resources.doc, permissions: ['doc.edit', 'doc.read'] });
    expect(await authority.defineCatalog(shown, { prune: true })).toMatchObject({ changed: false });
  });

  test.each([
    [{ a: { permissions: ['p'] }, b: { permissions: ['p'] } }, 'invalid', 'both a and b'],
    [{ a: { permissions: ['q'] } }, 'not_found', 'q'],
    [{ a: { permissions: ['tenant.read'] } }, 'invalid', 'reserved'],
    [{ a: { in: { b: 'bId' } } }, 'not_found', 'type b'],
    [{ a: { id: '$where' } }, 'invalid', 'id of a'],
    [{ a: { tenant: 'org.name' } }, 'invalid', 'tenant of a'],
    [{ 'a:b': {} }, 'invalid', 'resource type'],
    [{ a: {}, A: {} }, 'invalid', 'twice'],
  ])('refuse %j', async (resources, code, message) => {
    const authority = await open();
    const defining = authority.defineCatalog({ permissions: ['p'], resources });
    await expect(defining).rejects.toMatchObject(refusal(code, message));
  });

  test('stay when a release leaves them out, and go with their grants when pruned', async () => {
    const { authority, acme, reads, shareWithCrew, scope } = await openBuilder();
    await shareWithCrew();
    await acme.grant('viewer@folder:3#acme', { to: 'bob@acme' });
    await acme.invite(ON_12);
    const before = await authority.catalog();
    await authority.defineCatalog({ permissions: ['doc.read'] });
    expect(await authority.catalog()).toEqual(before);

    const resources = { folder: {}, doc: { permissions: ['doc.read'], in: { folder: 'folderIds' } } };
    await authority.defineCatalog({ ...CATALOG, resources }, { prune: true });
    await authority.defineCatalog(CATALOG);
    expect(await reads('sam@sparks', docIn(12))).toBe(false);
    expect(await reads('bob@acme', docIn(12, { folderIds: [3] }))).toBe(true);
    expect([await scope(), (await acme.invitations()).items]).toEqual([[], []]);
  });
});
