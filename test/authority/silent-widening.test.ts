import { LIMITS } from '../../src/base/limits';
import { create, grant } from '../admin/support';
import { openExample, refusal } from '../support/example';

const saying = (...texts) => texts.map((text) => expect.stringContaining(text));
const fileOf = (part) => JSON.stringify({ version: 1, tenants: { AVIS: part } });

describe("a grant made anew after the consumer has declined the provider's trust", () => {
  const shared = { what: 'customer#AVIS', to: 'student#UTSA' };
  const file = fileOf({ trusts: [{ trustee: 'UTSA', type: 'alpha', when: 'context.mfa == true' }], grants: [shared] });
  test.each([
    ['a call', async ({ avis }) => (await avis.grant(shared.what, { to: shared.to })).warnings],
    ["the tenant's file", async ({ avis }) => (await avis.applyPolicy(file)).warnings],
    ["the operator's file", async ({ authority }) => (await authority.applyPolicy(file)).notes],
    ['a table', async ({ avis }) => (await avis.importTable('role,permission\nstudent#UTSA,discount%AVIS')).warnings],
  ])('warns that it sheds the terms, by %s', async (_, grantAnew) => {
    const example = await openExample();
    const { avis, utsa } = example;
    await utsa.trust('AVIS', 'beta');
    expect((await avis.applyPolicy(file)).warnings).toBeUndefined();
    await utsa.decline('AVIS', 'alpha');
    expect(await grantAnew(example)).toEqual(saying("The terms of AVIS's alpha trust in UTSA do not bind it"));
    await avis.accept('UTSA', 'beta');
    expect((await avis.grant('refund%AVIS', { to: 'bob@UTSA' })).warnings).toBeUndefined();
  });
});

test('a policy file warns of each term that it drops', async () => {
  const { authority, avis } = await openExample();
  const terms = { expiresAt: '2099-01-01', when: 'context.mfa == true' };
  await avis.trust('UTSA', 'gamma', { ...terms, scope: [], suspended: true });
  await avis.grant('customer#AVIS', { to: 'ann@AVIS', ...terms });
  expect((await avis.applyPolicy(await avis.exportPolicy())).warnings).toBeUndefined();

  const file = fileOf({
    trusts: [{ trustee: 'UTSA', type: 'gamma' }],
    grants: [{ what: 'customer#AVIS', to: 'ann@AVIS' }],
  });
  const dropped = saying(
    ...['had a scope', 'had the expiry', 'had a condition', 'was suspended'].map((text) => `UTSA ${text}`),
    ...['had the expiry', 'had a condition'].map((text) => `ann@AVIS ${text}`),
  );
  expect((await authority.applyPolicy(file, { dryRun: true })).notes).toEqual(dropped);
  expect((await avis.applyPolicy(file)).warnings).toEqual(dropped);
});

test('warnings that are cut short say so', async () => {
  const { avis } = await openExample();
  const users = Array.from({ length: 12 }, (_, at) => `u${at}@AVIS`);
  const grants = users.map((user) => grant('customer#AVIS', user));
  await avis.apply([...create(...users), ...grants.map((each) => ({ ...each, expiresAt: '2099-01-01' }))]);
  expect((await avis.apply(grants)).warnings.slice(9)).toEqual(saying('u9@AVIS', 'There are more warnings'));
});

test("ending a partner's memberships says when some are left", async () => {
  const limit = jest.replaceProperty(LIMITS, 'membershipsEndedAtOnce', 1);
  const { avis, utsa } = await openExample();
  await avis.apply([grant('customer#AVIS', 'bob@UTSA'), grant('customer#AVIS', 'carol@UTSA')]);
  const [first, second] = [await utsa.endMemberships('AVIS'), await utsa.endMemberships('AVIS')];
  limit.restore();
  expect([first.warnings, second.warnings]).toEqual([saying('Some memberships are left'), undefined]);
  expect((await utsa.outsideMemberships()).items).toEqual([]);
});

test('an invitation tells of the terms that stay on a membership', async () => {
  const { authority, avis } = await openExample();
  const accept = async (user) => authority.acceptInvitation((await avis.invite('customer#AVIS')).token, user);
  await avis.grant('customer#AVIS', { to: 'bob@UTSA', expiresAt: '2099-01-01', when: 'context.mfa == true' });
  expect((await accept('bob@UTSA')).warnings).toEqual(saying('still expires at 2099-01-01', 'under its condition'));
  expect((await accept('carol@UTSA')).warnings).toBeUndefined();
});

test.each(['dry_run', 'dryrun', 'dry-run', 'if_revision'])('a safeguard spelt %s stops a removal', async (name) => {
  const { authority, utsa } = await openExample();
  await expect(utsa.remove('bob@UTSA', { [name]: true })).rejects.toMatchObject(refusal('invalid', 'done nothing'));
  expect(await authority.exists('bob@UTSA')).toBe(true);
});

test('a handle takes its safeguards in one place', async () => {
  const { authority } = await openExample();
  expect(() => authority.tenant('UTSA', { as: 'carol@UTSA' }, { dryRun: true })).toThrow('does not take dryRun here');
});

test.each([
  ['declined', (utsa) => utsa.decline('AVIS', 'alpha')],
  ['turned requireConsent on', (utsa) => utsa.configure({ requireConsent: true })],
])('an old ifRevision does not tell which roles a tenant has made since it %s', async (_, shutOut) => {
  const { authority, avis, utsa } = await openExample();
  const { revision } = await avis.trust('UTSA', 'alpha');
  await shutOut(utsa);
  await utsa.create('merger#UTSA');
  for (const dryRun of [true, false]) {
    const asAnn = authority.tenant('AVIS', { as: 'ann@AVIS', dryRun, ifRevision: revision });
    for (const to of ['merger#UTSA', 'nothing#UTSA']) {
      await expect(asAnn.grant('discount%AVIS', { to })).rejects.toMatchObject(refusal('no_trust'));
    }
  }
});
