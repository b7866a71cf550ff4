import { FORMATS, type Saying } from '../sso/provider';
import { openScim } from './support';

// Whatever SCIM does to a user that an admin has suspended, the person stays out.

const [ADDRESS, BOB] = ['bob@utsa.edu', 'bob@utsa.edu@UTSA'];
const AS_IT_WAS = { userName: ADDRESS, externalId: 'id-1' };
const OTHER = { userName: 'x@utsa.edu', externalId: 'id-x' };
const withId = (mail = ADDRESS): Saying => ({ nameId: 'id-1', attributes: { mail } });
const withNoId: Saying = { nameId: ADDRESS, format: FORMATS.email, attributes: { mail: ADDRESS } };

/** Each step acts on the User that was made last. */
type Step = ['create' | 'rename', object] | ['delete'];

async function open() {
  const site = await openScim({ sso: { userAttribute: 'mail' } });
  let path = '';
  async function take(...steps: Step[]) {
    for (const [verb, body] of steps) {
      if (verb === 'create') path = `/Users/${(await site.scim.must('POST', '/Users', body)).id}`;
      else await site.scim.must(verb === 'rename' ? 'PUT' : 'DELETE', path, body);
    }
  }
  const suspend = (user: string, suspended = true) => site.utsa.updateUser(user, { suspended });
  const userNow = async () =>
    site.engine.peek((view) => view.find({ kind: 'scimResource', tenant: 'UTSA', id: path.slice(7) })!.name);
  return { ...site, take, suspend, userNow };
}

const SEQUENCES: [string, Step[]][] = [
  ['renaming, deleting and creating it as it was', [['rename', OTHER], ['delete'], ['create', AS_IT_WAS]]],
  ['renaming it', [['rename', OTHER]]],
  ['renaming and deleting it', [['rename', OTHER], ['delete']]],
  [
    'renaming it and creating another',
    [
      ['rename', OTHER],
      ['create', AS_IT_WAS],
    ],
  ],
  ['deleting it and renaming another', [['delete'], ['create', OTHER], ['rename', AS_IT_WAS]]],
  ['renaming it twice', [['rename', OTHER], ['rename', { userName: 'y' }], ['delete'], ['create', AS_IT_WAS]]],
  ['doing it twice', [['delete'], ['create', AS_IT_WAS], ['rename', OTHER], ['delete'], ['create', AS_IT_WAS]]],
  [
    'a second user with its externalId',
    [
      ['rename', { ...AS_IT_WAS, userName: 'y' }],
      ['create', AS_IT_WAS],
    ],
  ],
];

describe.each(SEQUENCES)('%s', (_, steps) => {
  test.each([
    ['bound', withId()],
    ['not yet bound', withId()],
    ['without a stable id', withNoId],
  ])('keeps out a person who is %s', async (state, saying) => {
    const { take, suspend, outcomeOf } = await open();
    // So that the user's name gives nothing away.
    await take(['create', { userName: 'first' }], ['rename', AS_IT_WAS]);
    if (state === 'bound') expect(await outcomeOf(saying)).toBe('first@UTSA');
    await suspend('first@UTSA');
    await take(...steps);
    expect(await outcomeOf(saying)).toMatch(/^(suspended|deprovisioned)$/);
  });
});

test('the user that is created again is suspended by the admin, and one resume lets the person in', async () => {
  const { utsa, take, suspend, outcomeOf } = await open();
  await take(['create', { userName: 'first' }], ['rename', AS_IT_WAS]);
  await outcomeOf(withId());
  await suspend('first@UTSA');
  await take(['rename', OTHER], ['delete'], ['create', AS_IT_WAS]);
  expect(await utsa.ssoUser(BOB)).toMatchObject({ suspendedBy: 'admin' });
  await suspend(BOB, false);
  await take(['rename', { ...AS_IT_WAS, title: 'Dr' }]);
  expect([await outcomeOf(withId()), await outcomeOf(withId())]).toEqual([BOB, BOB]);
});

test('a person who was bound stays out under a new address too', async () => {
  const { take, suspend, outcomeOf } = await open();
  await take(['create', { userName: ADDRESS }]);
  await outcomeOf(withId());
  await suspend(BOB);
  await take(['delete'], ['create', OTHER]);
  expect(await outcomeOf(withId(OTHER.userName))).toBe('deprovisioned');
});

test.each<[string, Step[]]>([
  [
    'its name',
    [
      ['create', OTHER],
      ['rename', AS_IT_WAS],
    ],
  ],
  ["the person's id", [['create', { ...OTHER, externalId: 'id-1' }]]],
])('a suspended user that SCIM never had is not got round by giving another %s', async (_, steps) => {
  const { utsa, take, suspend, outcomeOf } = await open();
  await utsa.create(BOB);
  await suspend(BOB);
  await take(...steps);
  expect(await outcomeOf(withId())).toBe('suspended');
});

test.each(['resumes', 'removes'])('once an admin %s the user, its former names are free', async (verb) => {
  const { utsa, take, suspend, userNow, outcomeOf } = await open();
  await take(['create', { userName: 'first' }], ['rename', AS_IT_WAS]);
  await suspend('first@UTSA');
  await take(['rename', OTHER]);
  await (verb === 'resumes' ? suspend('first@UTSA', false) : utsa.remove('first@UTSA'));
  expect(await outcomeOf(withId())).toBe(BOB);
  await take(['create', AS_IT_WAS]);
  expect([await userNow(), await outcomeOf(withId())]).toEqual([BOB, BOB]);
});

test('a deleted tenant leaves no former name behind', async () => {
  const { authority, engine, take, suspend } = await open();
  await take(['create', AS_IT_WAS]);
  await suspend(BOB);
  await take(['rename', OTHER]);
  await authority.deleteTenant('UTSA');
  expect(engine.view.usage('UTSA', 'bytes')).toBe(0);
});

test.each<[string, Step]>([
  ['deleting', ['delete']],
  ['renaming', ['rename', OTHER]],
])('%s the user does not hand the person to one that had the same externalId all along', async (_, step) => {
  const { take, suspend, outcomeOf } = await open();
  await take(['create', { ...AS_IT_WAS, userName: 'y' }], ['create', AS_IT_WAS]);
  await suspend(BOB);
  await take(step);
  expect(await outcomeOf(withId())).toBe('suspended');
});
