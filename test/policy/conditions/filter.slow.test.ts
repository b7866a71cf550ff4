import fc from 'fast-check';
import { type Connection, mongo } from 'mongoose';
import { allOf, anyOf, CONDITION_LIMITS, parseCondition, toFilter } from '../../../src/policy/conditions';
import { MONGO, useMongo } from '../../support/mongo';
import { describeWith } from '../../support/programs';
import { condition, context, document } from './arbitraries';
import { HEX, inputs, MONGOOSES, NOW, runs } from './support';

jest.setTimeout(3_600_000);

const filterOf = (text: string, given = {}) => toFilter(parseCondition(text).query(inputs(given)));
const idsOf = (documents: { _id: unknown }[]) => documents.map(({ _id }) => Number(_id)).sort((a, b) => a - b);

test('what does not depend on the document is true or false', () => {
  const query = (text: string) => parseCondition(text).query(inputs());
  expect(query('user.tenant == "AVIS" || resource.public')).toBe(true);
  expect(query('user.tenant == "UTSA" && resource.public')).toBe(false);
  expect(query('!(resource.owner == context.owner)')).toBe(false);
  expect([allOf([]), anyOf([]), allOf([true, false]), anyOf([false, true])]).toEqual([true, false, false, true]);
  expect(toFilter(true)).toEqual({});
});

test.each(['resource.a == resource.b', 'resource.a in resource.b', 'size(resource.a) < resource.b'])(
  '%s has no filter',
  (text) => {
    expect(() => filterOf(text)).toThrow(expect.objectContaining({ code: 'invalid' }));
    expect(() => filterOf(text)).toThrow(/two fields of the resource/);
  },
);

test('a filter shares nothing with the next, and shows its query as JSON', () => {
  const query = parseCondition('resource.a != "x"').query(inputs());
  const before = JSON.stringify(toFilter(query));
  toFilter(query).$and[0].get('$and')[0].a.$type.push('array');
  expect(JSON.stringify(toFilter(query))).toBe(before);
  expect(before).toContain('{"$in":["x"]');
});

describeWith([MONGO], 'on MongoDB', () => {
  const server = useMongo();
  let client: mongo.MongoClient;
  const connections: Connection[] = [];
  beforeAll(async () => {
    const url = server.freshUrl();
    client = await mongo.MongoClient.connect(url);
    for (const [, mongoose] of MONGOOSES) connections.push(await mongoose.createConnection(url).asPromise());
  });
  afterAll(() => Promise.all([client, ...connections].map((each) => each?.close())));

  async function stored(name: string, documents: object[]) {
    const collection = client.db().collection<{ _id: number }>(name);
    await collection.insertMany(documents.map((each, _id) => ({ _id, ...each })));
    return collection;
  }

  test('a filter finds exactly the documents for which its condition is true', async () => {
    const documents = fc.sample(document, { ...runs(1), numRuns: 500 });
    const plain = await stored('untidy', documents);
    const indexed = await stored('indexed', documents);
    for (const path of ['a', 'b', 'a.a', 'a.b']) await indexed.createIndex({ [path]: 1 });
    const loaded = await plain.find().toArray();
    // Each schema would cast, change or drop what it is asked for.
    const models = MONGOOSES.flatMap(([, { Schema }], at) => {
      const schemaOf = (paths: object, strictQuery: boolean) => new Schema({ _id: Number, ...paths }, { strictQuery });
      return [
        schemaOf({ a: { type: String, lowercase: true } }, true),
        schemaOf({ a: { a: Schema.ObjectId, b: [Number] }, b: Date }, false),
      ].map((schema, each) => connections[at]!.model(`Untidy${each}`, schema, 'untidy'));
    });
    const hydrated = await Promise.all(
      MONGOOSES.map(([, { Schema }], at) =>
        connections[at]!.model('Loose', new Schema({ _id: Number, a: Schema.Types.Mixed }), 'untidy').find(),
      ),
    );
    let [run, telling] = [0, 0];

    await fc.assert(
      fc.asyncProperty(condition, context, async (text, context) => {
        const parsed = parseCondition(text);
        const isAllowed = (resource: unknown) => parsed.isTrue(inputs({ resource, context }));
        const expected = idsOf(loaded.filter(isAllowed));
        expect(idsOf(hydrated[run % hydrated.length]!.filter(isAllowed))).toEqual(expected);
        const filter = toFilter(parsed.query(inputs({ context })));
        const only = { projection: { _id: 1 } };
        const found = await Promise.all([
          plain.find(filter, only).toArray(),
          indexed.find(filter, only).toArray(),
          models[run++ % models.length]!.find(filter).select('_id').lean(),
        ]);
        for (const each of found) expect(idsOf(each)).toEqual(expected);
        if (expected.length > 0 && expected.length < loaded.length) telling++;
      }),
      runs(8),
    );
    expect(telling).toBeGreaterThan(run / 3);
  });

  test('a list past the limit is an error for the filter too', async () => {
    const lists = [0, 1].map((more) => ({ tags: Array(CONDITION_LIMITS.listItems + more).fill('a') }));
    const collection = await stored('long', lists);
    for (const text of ['"a" in resource.tags', '!("b" in resource.tags)']) {
      expect(lists.map((resource) => parseCondition(text).isTrue(inputs({ resource })))).toEqual([true, false]);
      expect(await collection.distinct('_id', filterOf(text))).toEqual([0]);
    }
  });

  test('a value never becomes an operator, a field or a pattern', async () => {
    const collection = await stored('values', [{ a: 'x', b: 'x', tags: ['x'] }]);
    const texts = ['resource.a == context.v', 'resource.a in [context.v]', 'context.v in resource.tags'];
    texts.push('resource.a.startsWith(context.v)', 'resource.a.endsWith(context.v)', 'context.v in resource');
    for (const text of texts) {
      for (const v of [{ $ne: null }, /x/, '$b', '$$ROOT.b', '.*', 'tags.0', [{ $ne: null }]]) {
        expect([text, v, await collection.countDocuments(filterOf(text, { context: { v } }))]).toEqual([text, v, 0]);
      }
    }
  });

  test('a collation makes no texts equal that a condition tells apart', async () => {
    const documents = ['user1', 'USER1', 'user01', 'usér1'].map((a) => ({ a, tags: [a], acl: { [a]: 1 } }));
    const collection = await stored('collated', documents);
    const collation = { locale: 'en', strength: 1, numericOrdering: true };
    const texts = ['resource.a == "user1"', 'resource.a in ["user1", "b"]', 'resource.tags == ["user1"]'];
    texts.push('"user1" in resource.tags', '"user1" in resource.acl');
    texts.push('resource.a.startsWith("user1")', 'resource.a.endsWith("ser1")');
    for (const text of texts) {
      expect([text, await collection.distinct('_id', filterOf(text), { collation })]).toEqual([text, [0]]);
      expect(await collection.distinct('_id', filterOf(`!(${text})`), { collation })).toEqual([1, 2, 3]);
    }
  });

  describe('an index serves', () => {
    let collection: Awaited<ReturnType<typeof stored>>;
    beforeAll(async () => {
      const cars = Array.from({ length: 300 }, (_, at) => ({
        owner: at === 7 ? 'ann@AVIS' : `user${at}`,
        ownerId: at === 7 ? new mongo.ObjectId(HEX) : new mongo.ObjectId(),
        editors: [at === 7 ? 'ann@AVIS' : `user${at}`, 'bob'],
        made: new Date(NOW - at * 60_000),
        spec: { seats: at },
        public: at === 9,
      }));
      collection = await stored('cars', cars);
      for (const path of ['owner', 'ownerId', 'editors', 'made', 'spec.seats', 'public']) {
        await collection.createIndex({ [path]: 1 });
      }
    });

    test.each([
      ['resource.owner == user.name', 1],
      ['resource.ownerId == user.attributes.id', 1],
      [`resource.ownerId in ["${HEX}", "${'f'.repeat(24)}"]`, 1],
      ['resource.owner in [user.name, "user8"]', 2],
      ['user.name in resource.editors', 1],
      ['resource.owner.startsWith("ann@")', 1],
      ['resource.spec.seats < 3', 3],
      ['!(resource.spec.seats >= 3)', 3],
      ['now - resource.made < duration("2m")', 2],
      ['resource.owner == user.name || resource.public', 2],
      ['false', 0],
    ])('%s', async (text, count) => {
      const { executionStats } = await collection.find(filterOf(text)).explain('executionStats');
      expect(executionStats.nReturned).toBe(count);
      expect(executionStats.totalDocsExamined).toBeLessThanOrEqual(2 * count);
      expect(executionStats.totalKeysExamined).toBeLessThanOrEqual(10);
    });
  });

  describe.each(MONGOOSES.map(([name], at) => [name, at] as const))('through %s', (_, at) => {
    let made = 0;
    async function notes(strictQuery: boolean | 'throw') {
      const { Schema } = MONGOOSES[at]![1];
      const name = `notes_${at}_${made++}`;
      await stored(name, [
        { tenant: 'AVIS', owner: 'ann@AVIS', count: 1 },
        { tenant: 'AVIS', owner: 'bob@AVIS', count: 2 },
        { tenant: 'UTSA', owner: 'ann@AVIS', count: 2 },
      ]);
      const schema = new Schema({ _id: Number, tenant: String, count: Number, by: Schema.ObjectId }, { strictQuery });
      return connections[at]!.model(name, schema, name);
    }

    test.each([true, false, 'throw'] as const)('every call keeps to it, with strictQuery %s', async (strictQuery) => {
      const Note = await notes(strictQuery);
      const mine = filterOf('resource.owner == user.name');
      const both = { $and: [{ tenant: 'AVIS' }, mine] };
      expect(idsOf(await Note.find(both))).toEqual([0]);
      expect(idsOf(await Note.find({ ...mine, tenant: 'AVIS' }).clone())).toEqual([0]);
      expect(idsOf(await Note.find({ $and: [{ tenant: 'AVIS' }] }).where(mine))).toEqual([0]);
      expect(idsOf(await Note.find(both).setOptions({ sanitizeFilter: true }))).toEqual([0]);
      expect(idsOf(await Note.aggregate([{ $match: both }]))).toEqual([0]);
      expect(await Note.countDocuments(mine)).toBe(2);
      expect(await Note.distinct('_id', mine)).toEqual([0, 2]);
      expect((await Note.updateMany(both, { count: 5 })).matchedCount).toBe(1);
      expect((await Note.bulkWrite([{ updateMany: { filter: both, update: { count: 6 } } }])).matchedCount).toBe(1);
      expect((await Note.findOneAndUpdate(both, { count: 7 }))?.count).toBe(6);
      expect((await Note.deleteMany(toFilter(false)).setOptions({ sanitizeFilter: true })).deletedCount).toBe(0);
      expect((await Note.deleteMany(both)).deletedCount).toBe(1);
      expect(await Note.countDocuments(toFilter(true))).toBe(2);
    });

    test('nothing is cast', async () => {
      const Note = await notes(true);
      for (const text of ['resource.count == "1"', 'resource.by == user.name', 'resource.count.startsWith("1")']) {
        expect(await Note.countDocuments(filterOf(text))).toBe(0);
      }
    });

    test('a copy matches the same, or nothing', async () => {
      const Note = await notes(true);
      const mine = filterOf('resource.owner == user.name');
      expect(await Note.countDocuments(JSON.parse(JSON.stringify(mine)))).toBeGreaterThan(0);
      expect(await Note.countDocuments({ $and: [{ ...mine.$and[0] }] })).toBe(0);
    });
  });
});
