import { FORMATS, type Saying } from '../sso/provider';
import { openScim, setActive } from './support';

// A SCIM user and the person who signs in are one user.

const BOB = 'bob@utsa.edu@UTSA';
const BY_MAIL = { sso: { userAttribute: 'mail' } };
const person = (nameId: string, mail = 'bob@utsa.edu'): Saying => ({ nameId, attributes: { mail, name: 'B.' } });
const byAddress = (nameId: string): Saying => ({ nameId, format: FORMATS.email });

test('a user who was there before is taken over with its grants, and deactivating suspends it', async () => {
  const { authority, scim, outcomeOf } = await openScim();
  const state = async () => [await authority.check('bob@UTSA', 'library%UTSA'), await outcomeOf()];
  const bob = `/Users/${await scim.user('Bob')}`;
  expect(await state()).toEqual([true, 'bob@UTSA']);
  await scim.patch(bob, setActive('False'));
  expect(await state()).toEqual([false, 'suspended']);
  await scim.patch(bob, { op: 'remove', path: 'active' });
  await scim.must('PUT', bob, { userName: 'Bob' });
  expect(await state()).toEqual([false, 'suspended']);
  await scim.patch(bob, { op: 'replace', value: { active: true } });
  expect(await state()).toEqual([true, 'bob@UTSA']);
});

test("a provisioned user signs in, keeps SCIM's label, and keeps its name under a new userName", async () => {
  const { utsa, scim, outcomeOf } = await openScim({ sso: { createUsers: false, userAttribute: 'mail' } });
  const bob = `/Users/${await scim.user('bob@utsa.edu', { name: { givenName: 'Bob', familyName: 'B' } })}`;
  await scim.patch(bob, { op: 'replace', path: 'userName', value: 'robert@utsa.edu' });
  expect(await outcomeOf(person('id-2'))).toBe('other_person');
  expect(await outcomeOf(person('id-1', 'Robert@UTSA.edu'))).toBe(BOB);
  expect((await utsa.user(BOB)).label).toBe('Bob B');

  await utsa.updateUser(BOB, { label: 'By hand' });
  await scim.patch(bob, { op: 'add', path: 'title', value: 'Dr' });
  expect((await utsa.user(BOB)).label).toBe('By hand');

  await scim.user('bob@utsa.edu');
  expect(await outcomeOf(person('id-2'))).toMatch(/^bob@utsa.edu~\w{16}@UTSA$/);
});

test('an externalId that is the stable id finds the person, before or after the first sign-in', async () => {
  const { scim, outcomeOf } = await openScim();
  await outcomeOf({ nameId: '00u1' });
  await scim.user('dave@utsa.edu', { externalId: '00u1', active: false });
  await scim.user('erin@utsa.edu', { externalId: '00u2' });
  expect([await outcomeOf({ nameId: '00u1' }), await outcomeOf({ nameId: '00u2' })]).toEqual([
    'suspended',
    'erin@utsa.edu@UTSA',
  ]);
});

test('SCIM never moves a binding', async () => {
  const { scim, outcomeOf } = await openScim(BY_MAIL);
  await outcomeOf(person('id-1'));
  const bob = `/Users/${await scim.user('bob@utsa.edu', { externalId: 'id-2' })}`;
  await scim.patch(bob, { op: 'replace', value: { userName: 'eve@utsa.edu' } });
  expect([await outcomeOf(person('id-2', 'eve@utsa.edu')), await outcomeOf(person('id-1'))]).toEqual([
    'other_person',
    BOB,
  ]);
});

test('an exact subject in another case, or with a look-alike sign, does not get the user', async () => {
  const { scim, outcomeOf } = await openScim();
  await scim.user('kim');
  await scim.user('kim@utsa.edu');
  expect(await outcomeOf({ nameId: 'KIM' })).toBe('other_person');
  expect(await outcomeOf(byAddress('\u212aim@utsa.edu'))).toBe('\u212aim@utsa.edu@UTSA');
});

test('a person whom SCIM knows as a second user is warned of, and is refused once that one is out', async () => {
  const { scim, outcomeOf, lastSignIn } = await openScim(BY_MAIL);
  await outcomeOf(person('id-1'));
  const twin = `/Users/${await scim.user('robert@utsa.edu')}`;
  expect(await outcomeOf(person('id-1', 'robert@utsa.edu'))).toBe(BOB);
  expect((await lastSignIn())!.warnings).toEqual([expect.stringContaining('SCIM has not provisioned')]);
  await scim.patch(twin, setActive(false));
  expect(await outcomeOf(person('id-1', 'robert@utsa.edu'))).toBe('suspended');
  await scim.must('DELETE', twin);
  expect(await outcomeOf(person('id-1', 'robert@utsa.edu'))).toBe('deprovisioned');
});

test('after a delete the person cannot sign in, under any address, until SCIM brings them back with nothing', async () => {
  const { authority, utsa, scim, outcomeOf } = await openScim(BY_MAIL);
  const id = await scim.user('bob@utsa.edu');
  await outcomeOf(person('id-1'));
  await utsa.grant('student#UTSA', { to: BOB });
  expect((await scim.send('DELETE', `/Users/${id}`)).status).toBe(204);
  expect([(await scim.send('GET', `/Users/${id}`)).status, (await utsa.users()).items]).toEqual([
    404,
    ['bob@UTSA', 'carol@UTSA'],
  ]);
  for (const saying of [person('id-1'), person('id-1', 'new@utsa.edu'), person('id-9', 'BOB@utsa.edu')]) {
    expect(await outcomeOf(saying)).toBe('deprovisioned');
  }

  await scim.user('bob@utsa.edu');
  expect([await outcomeOf(person('id-2')), await authority.check(BOB, 'library%UTSA')]).toEqual([BOB, false]);
  expect(await outcomeOf(person('id-1', 'new@utsa.edu'))).toBe('deprovisioned');
});

test('a leaver who never signed in stays out when a new person gets the name', async () => {
  const { scim, outcomeOf } = await openScim(BY_MAIL);
  await scim.must('DELETE', `/Users/${await scim.user('bob@utsa.edu', { externalId: 'id-1' })}`);
  await scim.user('bob@utsa.edu', { externalId: 'id-2' });
  expect([await outcomeOf(person('id-1', 'new@utsa.edu')), await outcomeOf(person('id-2'))]).toEqual([
    'deprovisioned',
    BOB,
  ]);
});

test('undo does not bring back whom SCIM has deactivated, deleted or taken out of a group', async () => {
  const { authority, engine, utsa, scim } = await openScim();
  const [id, dave] = [await scim.user('bob'), await scim.user('dave')];
  const group = `/Groups/${await scim.group('Physics', dave)}`;
  await utsa.grant('student#UTSA', { to: 'group.Physics#UTSA' });
  for (const [user, leave] of [
    ['dave@UTSA', () => scim.patch(group, { op: 'remove', path: 'members' })],
    ['bob@UTSA', () => scim.patch(`/Users/${id}`, setActive(false))],
    ['bob@UTSA', () => scim.patch(`/Users/${id}`, setActive(true)).then(() => scim.must('DELETE', `/Users/${id}`))],
  ] as const) {
    await leave();
    expect((await utsa.undo(engine.revision)).notUndone[0]!.reason).toContain('at the provider');
    expect(await authority.check(user, 'library%UTSA')).toBe(false);
  }
});

test('a removed user comes back bound to the same person, or else suspended', async () => {
  const { utsa, outcomeOf } = await openScim(BY_MAIL);
  await outcomeOf(person('id-1'));
  expect((await utsa.undo((await utsa.remove(BOB)).revision)).notUndone).toEqual([]);
  expect([await outcomeOf(person('id-2')), await outcomeOf(person('id-1'))]).toEqual(['other_person', BOB]);

  const { revision } = await utsa.remove(BOB);
  await outcomeOf(person('id-1', 'robert@utsa.edu'));
  expect((await utsa.undo(revision)).notUndone).toMatchObject([{ reason: expect.stringContaining('suspended') }]);
  expect(await outcomeOf(person('id-2'))).toBe('suspended');
});

test("a removed user of SCIM's comes back suspended until SCIM has it again, since the person may have left", async () => {
  const { authority, utsa, scim } = await openScim();
  await scim.user('bob');
  await utsa.undo((await utsa.remove('bob@UTSA')).revision);
  expect(await authority.check('bob@UTSA', 'library%UTSA')).toBe(false);
  await scim.user('bob');
  expect(await authority.check('bob@UTSA', 'library%UTSA')).toBe(true);
});

test('creating a deleted user by hand does not let the person in, and unbinding does', async () => {
  const { utsa, scim, outcomeOf } = await openScim();
  await scim.must('DELETE', `/Users/${await scim.user('bob')}`);
  await utsa.create('bob@UTSA');
  expect(await outcomeOf()).toBe('deprovisioned');
  await utsa.remove('bob@UTSA');
  await utsa.unbindUser('bob@UTSA');
  expect(await outcomeOf()).toBe('bob@UTSA');
});

test("SCIM never lifts an admin's suspension, and an admin does not lift SCIM's by accident", async () => {
  const { utsa, scim, outcomeOf } = await openScim();
  const first = `/Users/${await scim.user('bob')}`;
  await utsa.updateUser('bob@UTSA', { suspended: true });
  await scim.patch(first, setActive(true));
  expect(await outcomeOf()).toBe('suspended');
  await scim.must('DELETE', first);
  const bob = `/Users/${await scim.user('bob')}`;
  expect(await outcomeOf()).toBe('suspended');

  await scim.patch(bob, setActive(false));
  const resume = () => utsa.updateUser('bob@UTSA', { suspended: false });
  expect((await resume()).warnings).toEqual([expect.stringContaining('stays suspended')]);
  expect(await utsa.ssoUser('bob@UTSA')).toMatchObject({ suspendedBy: 'provisioning' });
  await resume();
  expect([await outcomeOf(), (await scim.must('GET', bob)).active]).toEqual(['bob@UTSA', true]);
});

test('the last admin leaves like anyone else', async () => {
  const { authority, scim } = await openScim();
  await scim.user('carol', { active: false });
  expect(await authority.check('carol@UTSA', 'tenant.manage%UTSA')).toBe(false);
});

test('a deleted tenant leaves nothing of SCIM to its namesake', async () => {
  const { authority, engine, scim } = await openScim();
  await scim.group('Physics', await scim.user('dave'));
  await scim.must('DELETE', `/Users/${await scim.user('bob')}`);
  await authority.deleteTenant('UTSA');
  expect([engine.view.usage('UTSA', 'bytes'), engine.view.usage('UTSA', 'scimChecksum')]).toEqual([0, 0]);
  await authority.createTenant('UTSA');
  expect((await scim.send('GET', '/Users')).status).toBe(401);
});
