import { bodyOf, expectProblem, serve } from '../admin/support';
import { open as openAuthority, refusal } from '../support/example';
import { failure, openSite } from './app';
import { FORMATS, metadataOf, type Saying } from './provider';

const OBJECT_ID = 'http://schemas.microsoft.com/identity/claims/objectidentifier';
const BOB = 'bob@utsa.edu@UTSA';
const person = (nameId: string, mail = 'bob@utsa.edu', more = {}): Saying => ({
  nameId,
  attributes: { mail, ...more },
});

async function open(sso: object = { userAttribute: 'mail' }) {
  const site = await openSite({ sso });
  const userOf = async (saying: Saying) => site.who((await site.signIn(saying)).visitor);
  return { ...site, userOf, as: await serve(site.authority) };
}

test.each<[string, Saying]>([
  ['another stable id', person('id-2')],
  ['another stable id', person('id-2', 'BOB@utsa.edu')],
  ['no stable id', { ...person('id-1'), format: FORMATS.transient }],
])("a bound user's address with %s is refused", async (message, saying) => {
  const site = await open();
  await site.utsa.grant('student#UTSA', { to: await site.userOf(person('id-1')) });
  const { revision } = site.engine;
  const { page, visitor } = await site.signIn(saying);
  expect(await site.failureOn(page)).toMatchObject({ ...failure('other_person', message), user: BOB });
  expect((await visitor.send(`${site.origin}/library`)).status).toBe(401);
  expect([site.served, site.engine.revision]).toEqual([[], revision]);
});

test('the same id with a new address stays the same user, and no list of users is read', async () => {
  const site = await open();
  await site.userOf(person('id-1'));
  const names = jest.spyOn(site.engine.view, 'names');
  expect(await site.userOf(person('id-1', 'robert@utsa.edu'))).toBe(BOB);
  expect([names.mock.calls, site.engine.view.name('robert@utsa.edu@UTSA')]).toEqual([[], undefined]);
});

test("Entra ID's object id binds, though the NameID is an address", async () => {
  const site = await open({});
  const entra = (nameId: string, id: string) =>
    site.userOf({ nameId, format: FORMATS.email, attributes: { [OBJECT_ID]: id } });
  expect([
    await entra('bob@utsa.edu', '1'),
    await entra('rob@utsa.edu', '1'),
    await entra('bob@utsa.edu', '2'),
  ]).toEqual([BOB, BOB, 'nobody']);
});

test('a sign-in with nothing stable is warned of', async () => {
  const site = await open({});
  await site.userOf({ nameId: 'bob@utsa.edu', format: FORMATS.email });
  expect((await site.lastSignIn())!.warnings).toEqual([expect.stringContaining('no stable id')]);
});

test('an admin with a full key lets the new id in, and then the old one is out', async () => {
  const site = await open();
  await site.userOf(person('id-1'));
  const path = '/tenants/UTSA/sso/users/bob@utsa.edu';
  const { key } = await site.utsa.issueKey('carol@UTSA', { roles: ['tenant.admin#UTSA'] });
  await expectProblem(site.as(key).delete(`${path}/binding`), 403, 'forbidden', 'not limited');
  await expectProblem(site.as('ann@AVIS').get(path.replace('UTSA', 'AVIS')), 404, 'not_found', 'has no user');
  await expect(site.avis.unbindUser(BOB)).rejects.toMatchObject(refusal('forbidden', 'belongs to UTSA'));
  const carol = site.as('carol@UTSA');
  expect(await bodyOf(carol.get(path))).toEqual({ user: BOB, label: 'bob@utsa.edu', isBound: true });

  await bodyOf(carol.delete(`${path}/binding`));
  expect((await bodyOf(carol.get('/tenants/UTSA/audit'))).items[0]).toMatchObject({
    action: 'unbindUser',
    effects: [{ before: { kind: 'binding', user: BOB } }],
  });
  expect([await site.userOf(person('id-2')), await site.userOf(person('id-1'))]).toEqual([BOB, 'nobody']);
});

test('a binding goes with its user', async () => {
  const site = await open();
  await site.utsa.remove(await site.userOf(person('id-1')));
  expect([await site.userOf(person('id-2')), await site.userOf(person('id-1'))]).toEqual([BOB, 'nobody']);
});

test("at another provider the name counts again, and the first provider's binding waits", async () => {
  const site = await open();
  const use = (metadata: string) => site.utsa.configureSso({ saml: { metadata }, userAttribute: 'mail' });
  await site.userOf(person('id-1'));
  await use(metadataOf([site.keys], { entityId: 'next' }));
  expect(await site.userOf({ ...person('id-1', 'erin@utsa.edu'), issuer: 'next' })).toBe('erin@utsa.edu@UTSA');
  expect(await site.userOf({ ...person('id-2'), issuer: 'next' })).toBe(BOB);
  await use(site.metadata);
  expect([await site.userOf(person('id-2')), await site.userOf(person('id-1'))]).toEqual(['nobody', BOB]);
});

test('an export carries bindings, and a file cannot move one, nor a limited key make one', async () => {
  const site = await open();
  await site.userOf(person('id-1'));
  const path = '/tenants/UTSA/policy';
  const file = await bodyOf(site.as('carol@UTSA').get(path));
  const { bindings } = file.tenants.UTSA.users.find((user: { name?: string }) => user.name === 'bob@utsa.edu');
  const { changes } = await (await openAuthority()).applyPolicy(JSON.stringify(file));
  expect(changes).toContainEqual({ after: { kind: 'binding', user: BOB } });

  const moved = { tenants: { UTSA: { users: [{ name: 'carol', bindings }] } }, version: 1 };
  await expectProblem(site.as('carol@UTSA').put(path, moved), 409, 'conflict', `bound to ${BOB}`);
  await site.utsa.unbindUser(BOB);
  const { key } = await site.utsa.issueKey('carol@UTSA', { roles: ['tenant.admin#UTSA'] });
  await expectProblem(site.as(key).put(path, moved), 403, 'forbidden', 'not limited');
});

test.each<[object, string]>([
  [{ displayName: ' Bob\n\u202eBrown ' }, 'Bob Brown'],
  [{ givenName: 'Bob', sn: 'Brown' }, 'Bob Brown'],
  [{ name: 'x'.repeat(300) }, 'x'.repeat(200)],
])('the label follows the provider (%#)', async (attributes, label) => {
  const site = await open();
  await site.userOf(person('id-1'));
  await site.userOf(person('id-1', undefined, attributes));
  expect(site.engine.view.name(BOB)!.label).toBe(label);
});

test("a user's group overage outlasts other people's sign-ins, until the groups come", async () => {
  const site = await open();
  const carol = site.as('carol@UTSA');
  const overages = async () => (await bodyOf(carol.get('/tenants/UTSA/sso/diagnostics'))).overages;
  const overage = person('id-1', undefined, { 'http://schemas.microsoft.com/claims/groups.link': 'a link' });
  for (const saying of [overage, overage, person('id-2', 'erin@utsa.edu')]) await site.userOf(saying);
  expect(await overages()).toEqual([{ user: BOB, at: expect.any(String) }]);
  expect(await bodyOf(carol.get('/tenants/UTSA/sso/users/bob@utsa.edu'))).toHaveProperty('overageAt');
  await site.userOf(person('id-1'));
  expect(await overages()).toBeUndefined();
});
