import { scimRouter } from 'cttm/express';
import express from 'express';
import { listen } from '../support/listen';
import { clientAt, ENTERPRISE, openScim, scimError, setActive } from './support';

// One odd part of a request must not cost the deactivation or the removal beside it.

const members = (...ids: unknown[]) => ids.map((value) => ({ value }));
const omission = (name: string, what: string, reason: string) => ({
  at: expect.any(String),
  name,
  what: expect.stringContaining(what),
  reason: expect.stringContaining(reason),
});

async function open(options?: Parameters<typeof openScim>[0]) {
  const site = await openScim(options);
  const [dave, erin] = [await site.scim.user('dave', { title: 'Dr' }), await site.scim.user('erin')];
  const physics = await site.scim.group('Physics', dave);
  const idsIn = async (group: string) =>
    (await site.scim.must('GET', `/Groups/${group}`)).members.map(({ value }: { value: string }) => value);
  const omitted = async () => (await site.utsa.scimOmissions()).items;
  return { ...site, dave, erin, physics, idsIn, omitted };
}

test.each<[unknown, string, string]>([
  [{ op: 'Add', path: `${ENTERPRISE}:manager.displayName`, value: 'M' }, 'manager.displayName', 'no such attribute'],
  [{ op: 'Add', path: 'manager', value: { displayName: 'M' } }, 'manager.displayName', 'no such attribute'],
  [{ op: 'Add', path: 'urn:custom:2.0:User:floor', value: 3 }, 'floor', 'no such attribute'],
  [{ op: 'Add', path: '__proto__.x', value: 1 }, '__proto__.x', 'no such attribute'],
  [{ op: 'replace', value: { floor: 3 } }, 'floor', 'no such attribute'],
  [{ op: 'replace', value: { 'emails[type eq': 3 } }, 'emails', 'cannot be read'],
  [{ op: 'Add', path: 'emails[type eq "work"].floor', value: 3 }, 'floor', 'a part of emails'],
  [{ op: 'Add', path: 'emails[type eq "work"].value', value: {} }, 'emails', 'must be a text'],
  [{ op: 'replace', path: 'emails[type eq "x"]', value: {} }, 'emails', 'matches'],
  [{ op: 'replace', path: 'title', value: 'x'.repeat(2049) }, 'title', '2048'],
  [{ op: 'replace', path: 'emails', value: members(...Array(101).keys()) }, 'emails', '100 values'],
  [{ op: 'replace', path: 'userName', value: 'Erin' }, 'userName', 'taken'],
  [{ op: 'replace', path: 'userName', value: ' ' }, 'userName', 'needs a userName'],
  [{ op: 'remove', path: 'userName' }, 'userName', 'required'],
  [{ op: 'add', path: 'groups', value: [] }, 'groups', 'read-only'],
  [{ op: 'move', path: 'title' }, 'title', 'op must be'],
  [{ op: 'remove' }, 'An operation', 'give a path'],
  [7, 'An operation', 'JSON object'],
])('%j is left out of a PATCH, and the rest is applied', async (operation, what, reason) => {
  const { scim, utsa, dave, omitted } = await open();
  const nickName = { op: 'add', path: 'nickName', value: 'D' };
  const {
    meta: _meta,
    groups: _groups,
    ...user
  } = await scim.patch(`/Users/${dave}`, nickName, operation as object, setActive('False'));
  expect(user).toEqual({
    schemas: user.schemas,
    id: dave,
    userName: 'dave',
    title: 'Dr',
    nickName: 'D',
    active: false,
  });
  expect(await utsa.ssoUser('dave@UTSA')).toMatchObject({ suspendedBy: 'provisioning' });
  expect(await omitted()).toEqual([omission('dave@UTSA', what, reason)]);
});

test('a nested group, a removed user and an unreadable member are left out of a PATCH, a PUT and a POST', async () => {
  const { scim, utsa, dave, erin, physics, idsIn, omitted } = await open();
  const gone = await scim.user('gone');
  await utsa.remove('gone@UTSA');
  const odd = members(await scim.group('Optics'), gone, {});
  await scim.patch(
    `/Groups/${physics}`,
    { op: 'Add', path: 'members', value: [...odd, { value: erin }] },
    { op: 'Remove', path: 'members', value: members(dave) },
  );
  expect(await idsIn(physics)).toEqual([erin]);
  expect(await omitted()).toEqual([
    omission('group.Physics#UTSA', '"Optics"', 'Only users'),
    omission('group.Physics#UTSA', gone, 'No user'),
    omission('group.Physics#UTSA', 'A member', 'needs a value'),
  ]);
  // authentik stops at a refusal, and its removals may be in the next request.
  await scim.patch(`/Groups/${physics}`, { op: 'add', path: 'members', value: members(gone) });

  const body = { displayName: 'Physics', members: [...odd, { value: dave }] };
  await scim.must('PUT', `/Groups/${physics}`, body);
  const { id } = await scim.must('POST', '/Groups', { ...body, displayName: 'Labs' });
  expect([await idsIn(physics), await idsIn(id), (await omitted()).length]).toEqual([[dave], [dave], 6]);
});

test('a PUT or a POST deactivates in spite of odd attributes, and a password is not spoken of', async () => {
  const { authority, scim, dave, omitted } = await open();
  const odd = { active: false, floor: 3, title: {}, password: 'hunter2', nickName: 'N' };
  expect(await scim.must('PUT', `/Users/${dave}`, { ...odd, userName: 'erin' })).toMatchObject({
    userName: 'dave',
    nickName: 'N',
    active: false,
  });
  expect(await omitted()).toEqual([
    omission('dave@UTSA', 'floor', 'no such attribute'),
    omission('dave@UTSA', 'title', 'must be a text'),
    omission('dave@UTSA', 'userName', 'taken'),
  ]);
  await scim.user('bob', odd);
  expect(await authority.check('bob@UTSA', 'library%UTSA')).toBe(false);
});

test('past a quota, the removals are still made', async () => {
  const { authority, scim, key, dave, erin, physics, idsIn, omitted } = await open();
  const origin = await listen(express().use(scimRouter(authority, { quotas: { grants: 1 } })));
  const add = { op: 'add', path: 'members', value: members(erin, await scim.user('finn')) };
  const send = (...Operations: object[]) =>
    clientAt(`${origin}/tenants/UTSA/scim/v2`, key).send('PATCH', `/Groups/${physics}`, { Operations });
  expect(await send(add)).toMatchObject(scimError(413, undefined, 'at most 1 grants'));
  const again = { op: 'add', path: 'members', value: members(dave) };
  expect((await send({ op: 'remove', path: 'members' }, again, add)).status).toBe(413);
  expect((await send(add, { op: 'remove', path: 'members', value: members(dave) })).status).toBe(204);
  expect([await idsIn(physics), await omitted()]).toEqual([
    [],
    [omission('group.Physics#UTSA', 'All but the removals', 'at most 1 grants')],
  ]);
});

test.each([
  ['too large', { userName: 'dave', emails: members(...Array(100).fill('x'.repeat(400))) }, '32768'],
  ['nameless', {}, 'needs a userName'],
])('a user that is %s is still deactivated', async (_, body, reason) => {
  const { scim, dave, omitted } = await open();
  expect((await scim.send('PUT', `/Users/${dave}`, body)).body.detail).toContain(reason);
  expect(await scim.must('PUT', `/Users/${dave}`, { ...body, active: false })).toMatchObject({
    title: 'Dr',
    active: false,
  });
  expect(await omitted()).toEqual([omission('dave@UTSA', 'All but the deactivation', reason)]);
});

test("the list is bounded, an attribute that all users have takes one place, and it is the tenant's own", async () => {
  const { authority, scim, physics, omitted } = await open();
  await Promise.all(['a', 'b', 'c'].map((name) => scim.user(name, { floor: 3, [name]: 1 })));
  expect(await omitted()).toHaveLength(4);
  for (let round = 0; round < 6; round++) {
    const ids = Array.from({ length: 1_000 }, (_, n) => `${round}-${n}`.padEnd(500, 'x'));
    await scim.patch(`/Groups/${physics}`, { op: 'add', path: 'members', value: members(...ids) });
  }
  const items = await omitted();
  expect([items.length, items[20]]).toEqual([100, omission('group.Physics#UTSA', '980 more', '20')]);
  expect(JSON.stringify(items).length).toBeLessThan(50_000);

  await expect(authority.tenant('UTSA', { as: 'bob@UTSA' }).scimOmissions()).rejects.toMatchObject({
    code: 'forbidden',
  });
  await authority.deleteTenant('UTSA');
  expect(await (await authority.createTenant('UTSA')).scimOmissions()).toEqual({ items: [] });
});

test.each([
  { op: 'update', path: 'active', value: false },
  { op: 'replace', path: 'active' },
  { op: 'replace', path: 'active', value: 'no' },
  { op: 'replace', path: 'active[', value: false },
  { op: 'update', value: { active: false } },
  { op: 'replace', value: [{ Active: false }] },
])('%j may be a deactivation, and is never answered as done', async (operation) => {
  const { scim, dave } = await open();
  const Operations = [{ op: 'add', path: 'nickName', value: 'D' }, operation];
  expect((await scim.send('PATCH', `/Users/${dave}`, { Operations })).status).toBe(400);
  expect(await scim.patch(`/Users/${dave}`, ...Operations, setActive(false))).toMatchObject({ active: false });
});

test('a removal that names nobody is refused, unless there is something else to apply', async () => {
  const { scim, dave, physics, idsIn } = await open();
  const odd = { op: 'remove', path: 'members', value: [{ id: dave }] };
  const answer = await scim.send('PATCH', `/Groups/${physics}`, { Operations: [odd] });
  expect(answer).toMatchObject(scimError(400, 'invalidValue', 'needs a value'));
  await scim.patch(`/Groups/${physics}`, odd, { op: 'remove', path: 'members', value: members(dave) });
  expect(await idsIn(physics)).toEqual([]);
});
