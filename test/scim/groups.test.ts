import { Graph } from '../../src/policy/graph/graph';
import { openScim, scimError } from './support';

afterEach(() => jest.restoreAllMocks());

const members = (...ids: string[]) => ids.map((value) => ({ value }));

async function open() {
  const site = await openScim();
  const [dave, erin] = [await site.scim.user('dave'), await site.scim.user('erin')];
  const id = await site.scim.group('Physics', dave);
  await site.utsa.grant('student#UTSA', { to: 'group.Physics#UTSA' });
  async function readers() {
    const users = ['dave', 'erin', 'carol'];
    const allowed = await Promise.all(users.map((user) => site.authority.check(`${user}@UTSA`, 'library%UTSA')));
    return users.filter((_, at) => allowed[at]);
  }
  return { ...site, dave, erin, id, group: `/Groups/${id}`, readers };
}

test('members come and go as Entra ID and Okta say it', async () => {
  const { scim, dave, erin, id, group, readers } = await open();
  const steps: [object[], string[]][] = [
    [[{ op: 'Add', path: 'members', value: [{ $ref: null, value: erin }] }], ['dave', 'erin']],
    [[{ op: 'Remove', path: 'members', value: [] }], ['dave', 'erin']],
    [[{ op: 'Remove', path: 'members', value: members(dave, 'gone') }], ['erin']],
    [[{ op: 'replace', value: { id, displayName: 'Physics II' } }], ['erin']],
    [
      [
        { op: 'remove', path: `members[value eq "${erin}"]` },
        { op: 'add', value: { members: members(dave) } },
      ],
      ['dave'],
    ],
    [[{ op: 'replace', path: 'members', value: members(erin, 'gone') }], ['erin']],
    [[{ op: 'remove', path: 'members' }], []],
  ];
  for (const [Operations, expected] of steps) {
    expect([(await scim.send('PATCH', group, { Operations })).status, await readers()]).toEqual([204, expected]);
  }
  const replaced = await scim.must('PUT', group, { displayName: 'Optics', members: members(dave) });
  expect([replaced.members, await readers()]).toEqual([[expect.objectContaining({ value: dave })], ['dave']]);
  expect((await scim.must('GET', `/Users/${dave}`)).groups).toMatchObject([{ value: id, display: 'Optics' }]);
  expect(await scim.must('GET', `${group}?excludedAttributes=members`)).not.toHaveProperty('members');
  await scim.must('DELETE', group);
  expect(await readers()).toEqual([]);
});

test("a group's name never gives it an existing role", async () => {
  const { authority, utsa, scim, erin, group, readers } = await open();
  await scim.patch(group, { op: 'replace', path: 'displayName', value: 'Renamed' });
  for (const name of ['Physics', 'student', 'tenant.admin', 'customer#AVIS', 'x'.repeat(2000)]) {
    await scim.group(name, erin);
  }
  expect([await readers(), await authority.check('erin@UTSA', 'tenant.manage%UTSA')]).toEqual([['dave'], false]);
  expect((await utsa.scimGroups({ q: 'physics' })).items).toMatchObject([
    { displayName: 'Renamed', role: 'group.Physics#UTSA' },
    { displayName: 'Physics', role: expect.stringMatching(/^group\.Physics~\w{16}#UTSA$/) },
  ]);
  expect(await scim.send('POST', '/Groups', { displayName: 'RENAMED' })).toMatchObject(
    scimError(409, 'uniqueness', 'taken'),
  );
});

test('a membership that exists keeps its terms, and members whom SCIM does not know stay', async () => {
  const { utsa, engine, scim, erin, group, readers } = await open();
  await utsa.grant('group.Physics#UTSA', { to: 'carol@UTSA' });
  await utsa.grant('group.Physics#UTSA', { to: 'erin@UTSA', expiresAt: '2020-01-01' });
  const { revision } = engine;
  await scim.patch(group, { op: 'add', path: 'members', value: members(erin) });
  expect(engine.revision).toBe(revision);
  await scim.patch(group, { op: 'replace', path: 'members', value: members(erin) });
  expect(await readers()).toEqual(['carol']);
});

test('neither a sign-in nor a pruning policy file takes away what SCIM keeps', async () => {
  const { authority, utsa, scim, dave, outcomeOf, readers } = await open();
  expect([await outcomeOf({ nameId: 'dave' }), await readers()]).toEqual(['dave@UTSA', ['dave']]);
  expect(await utsa.applyPolicy(await utsa.exportPolicy(), { prune: true })).toMatchObject({ changed: false });
  await authority.applyPolicy('{ "version": 1, "tenants": { "UTSA": {} } }', { prune: true });
  expect([(await utsa.users()).items, await readers()]).toEqual([['dave@UTSA', 'erin@UTSA'], []]);
  expect((await scim.must('GET', `/Users/${dave}`)).groups).toHaveLength(1);
});

test('asking about one member, or changing one, reads no list of members', async () => {
  const { scim, dave, erin, id, group } = await open();
  const listed = jest.spyOn(Graph.prototype, 'grantsOf');
  const has = async (filter: string) =>
    (await scim.must('GET', `/Groups?excludedAttributes=members&filter=${encodeURIComponent(filter)}`)).totalResults;
  expect([
    await has(`id eq "${id}" and members[value eq "${dave}"]`),
    await has(`id eq "${id}" and members eq "${erin}"`),
    await has(`members.value eq "${dave}"`),
  ]).toEqual([1, 0, 1]);
  await scim.patch(group, { op: 'remove', path: `members[value eq "${dave}"]` });
  expect(listed).not.toHaveBeenCalled();
  expect([await has('members pr'), listed.mock.calls.length]).toEqual([0, 1]);
});
