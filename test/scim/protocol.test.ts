import { Graph } from '../../src/policy/graph/graph';
import { ENTERPRISE, openScim, scimError, setActive, USER } from './support';

afterEach(() => jest.restoreAllMocks());

const WORK = { type: 'work', value: 'Dave@utsa.edu', primary: true };

test('a user comes back as it was sent, without its password or what is unknown', async () => {
  const { scim, base, engine } = await openScim({ framework: jest.requireActual('express4') });
  const kept = { userName: 'UTSA\\Dave', externalId: 'D1', emails: [WORK], [ENTERPRISE]: { department: 'Physics' } };
  const sent = { ...kept, id: 'mine', password: 'hunter2', roles: [], title: null, 'urn:custom:User': { a: 1 } };
  const { status, headers, body } = await scim.send('POST', '/Users', sent);
  const location = `${base}/Users/${body.id}`;
  expect([status, headers.get('location'), headers.get('content-type')]).toEqual([
    201,
    location,
    'application/scim+json; charset=utf-8',
  ]);
  const meta = expect.objectContaining({ resourceType: 'User', location });
  expect(body).toEqual({ ...kept, schemas: [USER, ENTERPRISE], id: body.id, active: true, meta });
  expect(await scim.find('/Users', 'userName eq "utsa\\\\dave"')).toEqual([body.id]);
  expect(await scim.must('GET', `/Users/${body.id}?attributes=emails.value,${ENTERPRISE}:department`)).toEqual({
    schemas: body.schemas,
    id: body.id,
    emails: [{ value: WORK.value }],
    [ENTERPRISE]: { department: 'Physics' },
  });
  const { revision } = engine;
  expect([await scim.must('PUT', `/Users/${body.id}`, sent), engine.revision]).toEqual([body, revision]);
});

test.each<[object, object]>([
  [{ op: 'Replace', path: 'name.familyName', value: 'E' }, { name: { givenName: 'Dave', familyName: 'E' } }],
  [{ op: 'replace', path: 'name', value: { familyName: null } }, { name: { givenName: 'Dave' } }],
  [{ op: 'Replace', path: 'emails[type eq "work"].value', value: 'e@x' }, { emails: [{ ...WORK, value: 'e@x' }] }],
  [
    { op: 'Add', path: 'emails[type eq "home"].value', value: 'h@x' },
    { emails: [WORK, { type: 'home', value: 'h@x' }] },
  ],
  [{ op: 'add', path: 'emails', value: [WORK] }, { emails: [WORK] }],
  [
    { op: 'add', path: 'emails', value: [{ value: 'n@x', primary: 'True' }] },
    {
      emails: [
        { ...WORK, primary: false },
        { value: 'n@x', primary: true },
      ],
    },
  ],
  [{ op: 'remove', path: 'emails[type eq "work"]' }, { emails: undefined }],
  [{ op: 'Add', path: `${ENTERPRISE}:manager`, value: 'm' }, { [ENTERPRISE]: { manager: { value: 'm' } } }],
  [{ op: 'Add', path: 'manager', value: [{ value: 'm' }] }, { [ENTERPRISE]: { manager: { value: 'm' } } }],
  [
    {
      op: 'replace',
      value: { 'name.givenName': 'D', [`${ENTERPRISE}:division`]: 'X', [`${USER}:TITLE`]: 'Dr', no: 1 },
    },
    { name: { givenName: 'D', familyName: 'D' }, [ENTERPRISE]: { division: 'X' }, title: 'Dr' },
  ],
  [{ op: 'replace', path: 'password', value: 'hunter2' }, { password: undefined }],
  [{ op: 'add', path: 'urn:custom:2.0:User:floor', value: 3 }, { userName: 'dave' }],
])('PATCH %j', async (operation, expected) => {
  const { scim } = await openScim();
  const id = await scim.user('dave', { name: { givenName: 'Dave', familyName: 'D' }, emails: [WORK] });
  const user = await scim.patch(`/Users/${id}`, operation);
  expect(Object.fromEntries(Object.keys(expected).map((key) => [key, user[key]]))).toEqual(expected);
});

test('bad input names its cause, and changes nothing', async () => {
  const { scim, engine } = await openScim();
  const dave = `/Users/${await scim.user('dave')}`;
  await scim.user('erin');
  const { revision } = engine;
  const patch = (operation: object) => ['PATCH', dave, { Operations: [operation] }] as const;
  const filter = (text: string) => ['GET', `/Users?filter=${encodeURIComponent(text)}`, undefined] as const;
  const emails = Array.from({ length: 101 }, (_, n) => ({ value: `${n}`.repeat(200) }));
  const cases: [readonly [string, string, unknown], ...Parameters<typeof scimError>][] = [
    [['POST', '/Users', '{'], 400, 'invalidSyntax', 'not valid JSON'],
    [['POST', '/Users', []], 400, 'invalidSyntax', 'JSON object'],
    [['POST', '/Users', { userName: ' ' }], 400, 'invalidValue', 'needs a userName'],
    [['POST', '/Users', { userName: 'a\nb' }], 400, 'invalidValue', 'one line'],
    [['POST', '/Users', { userName: 'a', active: 'no' }], 400, 'invalidValue', 'true or false'],
    [['POST', '/Users', { userName: 'a', externalId: 'x'.repeat(2049) }], 400, 'invalidValue', '2048'],
    [patch({ op: 'add', path: 'emails', value: emails }), 413, undefined, '100 values'],
    [
      ['PATCH', dave, { Operations: [{ op: 'add', path: 'title', value: 'Dr' }, setActive('no')] }],
      400,
      'invalidValue',
      'true or false',
    ],
    [['PATCH', dave, { Operations: Array(10_001).fill(7) }], 413, undefined, '10000 operations'],
    [['POST', '/Users', { userName: 'a', emails: emails.slice(1) }], 413, undefined, '32768'],
    [['POST', '/Users', { userName: 'DAVE' }], 409, 'uniqueness', 'taken'],
    [patch({ op: 'replace', path: 'userName', value: 'Erin' }), 409, 'uniqueness', 'taken'],
    [patch({ op: 'move', path: 'title' }), 400, 'invalidSyntax', 'op must be'],
    [patch({ op: 'remove' }), 400, 'noTarget', 'give a path'],
    [patch({ op: 'remove', path: 'userName' }), 400, 'mutability', 'required'],
    [patch({ op: 'add', path: 'groups', value: [] }), 400, 'mutability', 'read-only'],
    [patch({ op: 'add', path: 'emails[no pr]', value: 1 }), 400, 'invalidPath', 'not an attribute'],
    [patch({ op: 'replace', path: 'emails[type eq "x"]', value: {} }), 400, 'noTarget', 'matches'],
    [filter('userName eq dave'), 400, 'invalidFilter', 'double quotes'],
    [filter('userName eq "dave'), 400, 'invalidFilter', 'double quotes'],
    [filter('userName eq "a" userName'), 400, 'invalidFilter', 'the end'],
    [filter('active gt true'), 400, 'invalidFilter', 'eq or ne'],
    [filter('('.repeat(100)), 400, 'invalidFilter', 'nested'],
    [filter(''), 400, 'invalidFilter', 'an attribute'],
    [['GET', '/Users?count=many', undefined], 400, 'invalidValue', 'whole number'],
    [['GET', '/Users/%zz', undefined], 400, undefined, 'percent'],
    [['GET', dave.replace('Users', 'Groups'), undefined], 404, undefined, 'No Group'],
    [['DELETE', '/Users/', undefined], 405, undefined, 'GET, POST'],
    [['POST', '/Bulk', {}], 501, undefined, 'not supported'],
  ];
  for (const [request, ...error] of cases) expect(await scim.send(...request)).toMatchObject(scimError(...error));
  expect(engine.revision).toBe(revision);
});

test('filters', async () => {
  const { scim } = await openScim();
  const home = { type: 'home', value: 'dave@utsa.edu' };
  const dave = await scim.user('dave', { externalId: 'X', title: 'Dr', emails: [WORK] });
  const erin = await scim.user('Érin', { externalId: 'x', active: false, emails: [home, { ...WORK, value: 'e@x' }] });
  const lists = jest.spyOn(Graph.prototype, 'anchoredAt');
  const check = async (cases: [string, string[]][]) => {
    for (const [filter, ids] of cases)
      expect([filter, (await scim.find('/Users', filter)).sort()]).toEqual([filter, ids.sort()]);
    return lists.mock.calls.some(([entry]) => entry.startsWith('User\tall'));
  };
  const hasScanned = await check([
    ['USERNAME Eq "éRIN"', [erin]],
    [`id eq "${dave}" or externalId eq "x"`, [dave, erin]],
    ['active eq true and externalId eq "X"', [dave]],
    ['emails[type eq "work"].value eq "dave@utsa.edu"', [dave]],
    ['emails[type eq "home" and value eq "dave@utsa.edu"]', [erin]],
    ['emails eq "DAVE@utsa.edu"', [dave, erin]],
    [`${USER}:userName eq "nobody"`, []],
  ]);
  expect(hasScanned).toBe(false);
  const others: [string, string[]][] = [
    ['title pr or active eq false and userName sw "x"', [dave]],
    ['(title pr or active eq false) and not (userName ew "VE")', [erin]],
    ['title ne "Dr"', [erin]],
    ['title eq null', [erin]],
    ['userName co "av" or externalId eq "none"', [dave]],
    ['meta.lastModified gt "2020-01-01T00:00:00+02:00" and userName le "dave"', [dave]],
  ];
  expect(await check(others)).toBe(true);
  const group = await scim.group('Physics');
  expect(await scim.find('/Groups', 'displayName eq "physics"')).toEqual([group]);
  expect((await scim.must('POST', '/.search', { filter: 'userName pr' })).totalResults).toBe(2);
  expect((await scim.must('POST', '/.search', { startIndex: 3 })).Resources).toMatchObject([{ id: group }]);
});

test('pages keep their order, list the users once between them, and follow whoever comes or goes', async () => {
  let now = Date.now();
  const { utsa, scim } = await openScim({ authority: { now: () => now++ } });
  const ids: string[] = [];
  for (const name of 'gfedcba') ids.push(await scim.user(name));
  const page = async (query: string) => {
    const { totalResults, Resources } = await scim.must('GET', `/Users?${query}`);
    return [totalResults, Resources.map(({ id }: { id: string }) => id)];
  };
  const lists = jest.spyOn(Graph.prototype, 'anchoredAt');
  expect(await page('startIndex=0&count=3')).toEqual([7, ids.slice(0, 3)]);
  await scim.patch(`/Users/${ids[0]}`, setActive(false));
  expect(await page('startIndex=4&count=9')).toEqual([7, ids.slice(3)]);
  expect([await page('count=-1'), await page('startIndex=8')]).toEqual([
    [7, []],
    [7, []],
  ]);
  expect(lists.mock.calls.filter(([entry]) => entry.startsWith('User\tall'))).toHaveLength(1);

  await utsa.remove('f@UTSA');
  const last = await scim.user('h');
  expect(await page('')).toEqual([7, [ids[0], ...ids.slice(2), last]]);
});
