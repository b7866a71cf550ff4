import { SCIM_LIMITS } from '../../src/scim/limits';
import { openScim } from './support';

afterEach(() => jest.restoreAllMocks());

/** Six groups of three members, where each group is more than is read at once. */
async function open() {
  let now = Date.now();
  const site = await openScim({ authority: { now: () => now++ } });
  const users = [await site.scim.user('a'), await site.scim.user('b'), await site.scim.user('c')];
  const groups: string[] = [];
  for (const name of 'uvwxyz') groups.push(await site.scim.group(name, ...users));
  jest.replaceProperty(SCIM_LIMITS as { partWeight: number }, 'partWeight', 2);

  /** Acts between the first part of the next page and the second. */
  function meanwhile(act: () => Promise<unknown>) {
    const read = site.engine.read.bind(site.engine);
    const spy = jest.spyOn(site.engine, 'read').mockImplementation(async (...args) => {
      const result = await read(...args);
      if (!(result as { total?: number } | undefined)?.total) return result;
      spy.mockRestore();
      await act();
      return result;
    });
  }
  return { ...site, groups, meanwhile };
}

const idsOn = ({ Resources }: { Resources: { id: string }[] }) => Resources.map(({ id }) => id);

test('a page of groups has the count that was asked for, with over 20,000 members', async () => {
  const { scim } = await openScim({ scim: { rateLimits: { changes: Infinity } } });
  const users = await Promise.all(Array.from({ length: 210 }, (_, n) => scim.user(`u${n}`)));
  for (let n = 0; n < 101; n++) await scim.group(`g${n}`, ...users);
  const { headers, body } = await scim.send('GET', '/Groups?count=100');
  expect(body).toMatchObject({ totalResults: 101, itemsPerPage: 100, startIndex: 1 });
  expect(body.Resources.flatMap(({ members }: { members: object[] }) => members)).toHaveLength(21_000);
  const last = await scim.must('GET', '/Groups?count=100&startIndex=101');
  expect([new Set([...idsOn(body), ...idsOn(last)]).size, headers.get('transfer-encoding')]).toEqual([101, 'chunked']);
});

test('a page in parts keeps to its start and count, across types and under a filter', async () => {
  const { scim, groups } = await open();
  expect(idsOn(await scim.must('POST', '/.search', { startIndex: 3, count: 4 })).slice(1)).toEqual(groups.slice(0, 3));
  expect(idsOn(await scim.must('GET', '/Groups?startIndex=2&filter=displayName+gt+"u"'))).toEqual(groups.slice(2));
  expect((await scim.send('HEAD', '/Groups')).status).toBe(200);
});

test('a group that goes while a page is sent makes no client miss another', async () => {
  const { utsa, scim, groups, meanwhile } = await open();
  meanwhile(() => utsa.remove('group.v#UTSA'));
  const pages = [await scim.must('GET', '/Groups?count=3'), await scim.must('GET', '/Groups?count=3&startIndex=4')];
  expect(pages.flatMap(idsOn)).toEqual(groups.filter((_, at) => at !== 1));
});

test('a page breaks off when its key is revoked, and cannot be taken for a whole one', async () => {
  const { utsa, scim, keyId, meanwhile } = await open();
  meanwhile(() => utsa.revokeScimKey(keyId));
  await expect(scim.send('GET', '/Groups')).rejects.toThrow();
});

test('clients that leave in the middle of a page keep no other waiting', async () => {
  const { scim, base, key, groups, meanwhile } = await open();
  for (let left = 0; left < 5; left++) {
    const leaving = new AbortController();
    meanwhile(async () => leaving.abort());
    const asked = fetch(`${base}/Groups`, { headers: { Authorization: `Bearer ${key}` }, signal: leaving.signal });
    await expect(asked).rejects.toThrow();
  }
  expect(idsOn(await scim.must('GET', '/Groups'))).toEqual(groups);
});

test('authentik finds members in an empty group, and a size for its PATCH', async () => {
  const { scim } = await openScim();
  const id = await scim.group('Physics');
  expect((await scim.must('GET', `/Groups/${id}`)).members).toEqual([]);
  expect((await scim.must('GET', '/Groups')).Resources[0].members).toEqual([]);
  const { bulk } = await scim.must('GET', '/ServiceProviderConfig');
  expect(bulk).toMatchObject({ supported: false, maxOperations: 1_000 });
  const add = { op: 'add', path: 'members', value: [{ value: await scim.user('dave') }] };
  await scim.patch(`/Groups/${id}`, ...Array(bulk.maxOperations).fill(add));
  expect((await scim.must('GET', `/Groups/${id}`)).members).toHaveLength(1);
});
