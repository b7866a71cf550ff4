import { openExample, refusal } from '../support/example';
import { scratchFolder } from '../support/scratch';

const untrust = [{ op: 'untrust', trustee: 'UTSA', type: 'gamma' }];

describe.each([
  ['in memory', () => ({})],
  ['on the embedded store', () => ({ store: scratchFolder() })],
])('%s', (_, where) => {
  test('a refused batch changes nothing, and names the change', async () => {
    const { authority, avis } = await openExample(where());
    const batch = [
      { op: 'grant', what: 'customer#AVIS', to: 'bob@UTSA' },
      { op: 'grant', what: 'nothing%AVIS', to: 'customer#AVIS' },
    ];
    await expect(avis.apply(batch)).rejects.toMatchObject({
      ...refusal('not_found', 'Change 2 of 2: nothing%AVIS'),
      index: 1,
    });
    expect(await authority.check('bob@UTSA', 'discount%AVIS')).toBe(false);
  });

  test('each change has a revision of its own, and a change of nothing has none', async () => {
    const { avis } = await openExample(where());
    const { revision } = await avis.apply([]);
    const results = await Promise.all(['a', 'b', 'b', 'c'].map((name) => avis.create(`${name}#AVIS`)));
    expect(results).toEqual([1, 2, 2, 3].map((step, at) => ({ revision: revision + step, changed: at !== 2 })));
    expect(await avis.remove('nothing#AVIS')).toEqual({ revision: revision + 3, changed: false });
    expect(
      await avis.apply([
        { op: 'create', name: 'd#AVIS' },
        { op: 'remove', name: 'd#AVIS' },
      ]),
    ).toEqual({ revision: revision + 3, changed: false });
  });

  test('a dry run tells what would happen, and does none of it', async () => {
    const { authority, avis, shareDiscount } = await openExample(where());
    const { revision } = await shareDiscount();
    expect(await avis.apply(untrust, { dryRun: true })).toMatchObject({
      revision,
      access: [{ users: [{ tenant: 'UTSA', count: 1 }], gains: [], loses: ['discount%AVIS'] }],
      deletedGrants: [{ what: 'customer#AVIS', to: 'student#UTSA', issuer: 'UTSA' }],
    });
    expect(await authority.check('bob@UTSA', 'discount%AVIS')).toBe(true);
  });

  test('ifRevision holds through changes that make no difference to it', async () => {
    const { authority, avis, utsa, shareDiscount } = await openExample(where());
    const { revision } = await shareDiscount();
    await authority.createTenant('HILTON');
    await utsa.create('dee@UTSA');
    await avis.create('upgrade%AVIS');
    await avis.apply(untrust, { ifRevision: revision });
    expect(await authority.check('bob@UTSA', 'discount%AVIS')).toBe(false);
  });

  test.each([
    ['another user would lose', ({ utsa }) => utsa.grant('student#UTSA', { to: 'carol@UTSA' })],
    ['another permission would be lost', ({ avis }) => avis.grant('refund%AVIS', { to: 'customer#AVIS' })],
    ['the trust is another', ({ avis }) => avis.trust('UTSA', 'gamma')],
    ['it is done already', ({ avis }) => avis.apply(untrust)],
  ])('ifRevision refuses when %s', async (_, interfere) => {
    const example = await openExample(where());
    const { revision } = await example.shareDiscount();
    // Not awaited, so that it shares an append with the change after it.
    void interfere(example);
    for (const dryRun of [false, true]) {
      await expect(example.avis.apply(untrust, { ifRevision: revision, dryRun })).rejects.toMatchObject(
        refusal('conflict', `at revision ${revision}`),
      );
    }
  });

  test('a revision that does not exist is refused', async () => {
    const { authority, avis } = await openExample(where());
    await expect(avis.apply([], { ifRevision: 99 })).rejects.toMatchObject(refusal('conflict', 'no revision 99'));
    await expect(authority.check('ann@AVIS', 'refund%AVIS', { atLeast: 99 })).rejects.toMatchObject(
      refusal('invalid', 'no revision 99'),
    );
  });
});
