import { EMPTY_LOG } from '../../../src/policy/facts/entries';
import { openMongoStore } from '../../../src/stores/mongo/store';
import type { Store } from '../../../src/stores/store';
import { entryAfter, factsIn } from '../suite';
import { open, openExample, refusal } from '../../support/example';
import { backUp, isSettled, MONGO, useMongo, withDatabase } from '../../support/mongo';
import { describeWith } from '../../support/programs';
import { eventually } from '../../support/scratch';

const range = (length: number) => Array.from({ length }, (_, at) => at);
const roles = (count: number, label = 'r') =>
  range(count).map((at) => ({ after: { kind: 'role', name: `${label}${at}#AVIS` } }));

describeWith([MONGO], 'the log in MongoDB', () => {
  const server = useMongo();
  let url: string;
  let store: Store;
  beforeEach(async () => {
    store = await openMongoStore((url = server.freshUrl()), 'cttm', (error) => expect(error).toBeUndefined());
  });
  afterEach(() => store.close());
  const parts = () => withDatabase(url, (db) => db.collection('cttm_parts').find().project({ text: 0 }).toArray());

  test('can be read from inside a commit, and not appended to there', async () => {
    const first = entryAfter(EMPTY_LOG, roles(1, 'a'));
    const second = entryAfter(first, roles(1, 'b'));
    await store.append([first, second]);
    expect(await store.readAfter(first)).toEqual({ entries: [second], atHead: true });
    expect(await store.append([entryAfter(first, roles(1, 'c'))])).toBe(false);
  });

  test('keeps an entry that has no effects, and the checkpoint passes it', async () => {
    const empty = entryAfter(EMPTY_LOG, [], []);
    await store.append([empty]);
    expect(await store.readAfter(EMPTY_LOG)).toEqual({ entries: [empty], atHead: true });
    await eventually(async () => expect(await isSettled(url)).toBe(true));
  });

  test('writes the parts of a large entry once, and deletes them if it does not come again', async () => {
    const [small, large] = [entryAfter(EMPTY_LOG, roles(1)), entryAfter(EMPTY_LOG, roles(10_000))];
    await store.append([small]);
    expect(await store.append([large])).toBe(false);
    const written = await parts();
    expect(written.length).toBeGreaterThan(1);
    expect(await store.append([large])).toBe(false);
    expect(await parts()).toEqual(written);
    await store.append([entryAfter(small, roles(1, 'b'))]);
    expect(await parts()).toEqual([]);
  });

  test('gives back text that BSON would not, also across parts', async () => {
    const key = { kind: 'key', id: 'a', user: 'ann@AVIS', hash: 'ab', createdAt: 1, label: 'half \ud83d' };
    const sso = (tenant) => ({ kind: 'sso', tenant, roleRules: [], settings: { '$a.\0': '😀'.repeat(300_000) } });
    const facts = [key, sso('A'), sso('AB')];
    const entry = entryAfter(
      EMPTY_LOG,
      facts.map((after) => ({ after })),
    );
    await store.append([entry]);
    expect(await store.readAfter(EMPTY_LOG)).toEqual({ entries: [entry], atHead: true });
    await eventually(async () => expect(await isSettled(url)).toBe(true));
    expect(new Set((await factsIn(store)).values())).toEqual(new Set(facts));
  });

  test('a grant that is there already is confirmed by a write, and adds no entry', async () => {
    const { utsa } = await openExample({ store: url });
    const before = await backUp(url);
    await utsa.grant('student#UTSA', { to: 'bob@UTSA' });
    const after = await backUp(url);
    expect(after.cttm_log).toEqual(before.cttm_log);
    expect(after.cttm_meta[0].fences).toBe(before.cttm_meta[0].fences + 1);
  });

  test('an insert that the server refuses was surely not made', async () => {
    const authority = await open({ store: url });
    await authority.createTenant('AVIS');
    // It is refused while the indexes are being built.
    await eventually(() =>
      withDatabase(url, (db) => db.command({ collMod: 'cttm_log', validator: { last: { $lt: 0 } } })),
    );
    const error = await authority.createTenant('UTSA').catch((error) => error);
    expect(error).toMatchObject(refusal('unavailable', 'the change was not made'));
    expect(error.outcome).toBeUndefined();
  });
});
