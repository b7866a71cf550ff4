import { openExample, refusal } from '../support/example';

afterEach(() => jest.restoreAllMocks());

describe('options past the last parameter', () => {
  test.each([{ dryRun: true }, { ifRevision: 1 }, { as: 'bob@UTSA' }, { as: undefined }])(
    'no change ignores %j',
    async (stray) => {
      const { authority, avis, utsa, shareDiscount } = await openExample();
      await shareDiscount();
      const [{ id }, invitation] = [await utsa.issueKey('bob@UTSA'), await utsa.invite('student#UTSA')];
      const calls = [
        () => utsa.create('new@UTSA', stray),
        () => utsa.remove('bob@UTSA', stray),
        () => utsa.delete(stray),
        () => utsa.grant('library%UTSA', { to: 'bob@UTSA' }, stray),
        () => utsa.revoke('student#UTSA', { from: 'bob@UTSA', ...stray }),
        () => avis.untrust('UTSA', 'gamma', stray),
        () => utsa.accept('AVIS', 'gamma', stray),
        () => utsa.decline('AVIS', 'gamma', stray),
        () => utsa.updateUser('bob@UTSA', { suspended: true }, stray),
        () => utsa.shareAttributes('AVIS', ['year'], stray),
        () => utsa.revokeKey(id, stray),
        () => utsa.revokeInvitation(invitation.id, stray),
        () => utsa.confirmDomains(['utsa.example'], stray),
        () => utsa.removeSso(stray),
        () => utsa.undo(invitation.revision, stray),
        () => authority.deleteTenant('UTSA', stray),
        () => authority.acceptInvitation(invitation.token, 'carol@UTSA', stray),
      ];
      for (const call of calls) await expect(call()).rejects.toMatchObject(refusal('invalid', Object.keys(stray)[0]));
      expect((await utsa.audit({ limit: 1 })).items[0].revision).toBe(invitation.revision);
    },
  );

  test('a name that is given to delete does not delete the tenant', async () => {
    const { authority, utsa } = await openExample();
    await expect(utsa.delete('bob@UTSA')).rejects.toMatchObject(refusal('invalid', 'use remove'));
    expect(await authority.exists('bob@UTSA')).toBe(true);
    expect(await utsa.delete('UTSA')).toMatchObject({ changed: true });
  });

  test('a dryRun that says what the handle does is no fault', async () => {
    const { authority, utsa } = await openExample();
    const preview = await authority.tenant('UTSA', { dryRun: true }).remove('bob@UTSA', { dryRun: true });
    expect(preview.totals.usersLosing).toBe(1);
    expect(await utsa.remove('bob@UTSA', { dryRun: false })).toMatchObject({ changed: true });
  });

  test('others are warned of, and a method can be given to map', async () => {
    const warned = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
    const { authority, utsa } = await openExample();
    await Promise.all(['a@UTSA', 'b@UTSA'].map(utsa.create));
    expect(warned).not.toHaveBeenCalled();
    await utsa.create('c@UTSA', { label: 'C' });
    expect(warned.mock.calls).toEqual([
      [expect.stringContaining('"label"'), { type: 'CttmWarning', code: 'CTTM_IGNORED_OPTION' }],
    ]);
    expect(await Promise.all(['a', 'b', 'c'].map((name) => authority.exists(`${name}@UTSA`)))).toEqual([
      true,
      true,
      true,
    ]);
  });
});

describe('stating again', () => {
  test('a trust warns of each term that it drops', async () => {
    const { authority, avis } = await openExample();
    const terms = { scope: ['customer#AVIS'], expiresAt: '2099-01-01', suspended: true };
    expect((await avis.trust('UTSA', 'gamma', terms)).warnings).toBeUndefined();
    expect((await avis.trust('UTSA', 'gamma', terms)).warnings).toBeUndefined();
    const dropped = ['had a scope', 'had the expiry 2099-01-01', 'was suspended'].map((text) =>
      expect.stringContaining(text),
    );
    expect((await authority.tenant('AVIS', { dryRun: true }).trust('utsa', 'gamma')).warnings).toEqual(dropped);
    expect((await avis.apply([{ op: 'trust', trustee: 'UTSA', type: 'gamma' }])).warnings).toEqual(dropped);
    await avis.trust('UTSA', 'gamma', terms);
    expect((await avis.trust('UTSA', 'gamma', { ...terms, suspended: false })).warnings).toBeUndefined();
    expect((await avis.updateTrust('UTSA', 'gamma', { scope: null, expiresAt: null })).warnings).toBeUndefined();
  });

  test('a grant warns of the expiry that it drops', async () => {
    const { utsa } = await openExample();
    const grant = async (expiresAt?) => (await utsa.grant('student#UTSA', { to: 'BOB@utsa', expiresAt })).warnings;
    expect([await grant('2098-01-01'), await grant('2099-01-01')]).toEqual([undefined, undefined]);
    expect(await grant()).toEqual([
      'The grant of student#UTSA to bob@UTSA had the expiry 2099-01-01T00:00:00.000Z, and now has none.',
    ]);
    expect(await grant()).toBeUndefined();
  });
});

test('an invitation renews an expired membership only if it was made after the expiry', async () => {
  let now = Date.parse('2030-01-01');
  const { authority, avis } = await openExample({ now: () => now });
  await avis.grant('customer#AVIS', { to: 'bob@UTSA', expiresAt: '2030-01-02', when: 'context.mfa == true' });
  const older = await avis.invite('customer#AVIS');
  now = Date.parse('2030-01-02');
  await expect(authority.acceptInvitation(older.token, 'bob@UTSA')).rejects.toMatchObject(
    refusal('conflict', 'has expired'),
  );
  const check = (mfa) => authority.check('bob@UTSA', 'discount%AVIS', { context: { mfa } });
  expect(await check(true)).toBe(false);

  await authority.acceptInvitation((await avis.invite('customer#AVIS')).token, 'bob@UTSA');
  now = Date.parse('2030-01-05');
  expect([await check(true), await check(false)]).toEqual([true, false]);
  expect(await authority.acceptInvitation(older.token, 'carol@UTSA')).toMatchObject({ changed: true });
});
