import type { Connection } from 'mongoose';
import { parseCondition, toFilter } from '../../../src/policy/conditions';
import { MONGO, useMongo } from '../../support/mongo';
import { describeWith } from '../../support/programs';
import { HEX, inputs, MONGOOSES, NOW, outcome } from './support';

const outcomes = (resource: unknown, ...texts: string[]) => texts.map((text) => outcome(text, { resource }));

test('a class instance gives its fields and getters, and nothing else', () => {
  class Car {
    #owner = 'ann@AVIS';
    seats = 4;
    get owner() {
      return this.#owner;
    }
    get broken() {
      throw new Error('secret');
    }
    get later() {
      return Promise.resolve(true);
    }
    locked() {}
  }
  const car = new (class extends Car {})();
  expect(outcomes(car, 'resource.broken || resource.owner == user.name && resource.seats == 4')).toEqual([true]);
  for (const key of ['broken', 'later', 'locked']) expect(outcomes(car, `has(resource.${key})`)).toEqual(['error']);
  for (const resource of [car, {}, Object.create(null), new Map()]) {
    for (const key of ['constructor', '__proto__', 'toString', 'size']) {
      expect(outcomes(resource, `has(resource.${key})`, `"${key}" in resource`)).toEqual([false, false]);
    }
  }
});

test('Maps, and JSON with awkward keys, are data', () => {
  const map = new Map([['a', new Map([['b', 1]])]]);
  expect(outcomes(map, 'resource.a.b == 1', 'size(resource.a) == 1')).toEqual([true, true]);
  const json = JSON.parse('{ "constructor": 1, "__proto__": { "admin": true }, "_doc": { "admin": true }, "then": 1 }');
  expect(outcomes(json, 'resource.constructor == 1', 'has(resource.admin)')).toEqual([true, false]);
});

test('a proxy that throws, or hides its keys, allows nothing', () => {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  for (const resource of [proxy, new Proxy({}, { get: (_, key) => (key === 'locked' ? true : undefined) })]) {
    expect(outcomes(resource, 'has(resource.locked)')).toEqual(['error']);
  }
});

describeWith([MONGO], 'Mongoose documents', () => {
  const server = useMongo();

  describe.each(MONGOOSES)('of %s', (_, { Schema, Types, Mongoose }) => {
    let connection: Connection;
    let Note;
    const [FULL, BARE, UNTIDY] = [1, 2, 3];

    beforeAll(async () => {
      connection = await new Mongoose().createConnection(server.freshUrl()).asPromise();
      const person = { type: Schema.ObjectId, ref: 'Person' };
      const schema = new Schema({
        _id: Number,
        owner: person,
        editors: [person],
        title: { type: String, get: (title) => title?.toUpperCase() },
        tags: [{ type: String, get: (tag) => tag?.toUpperCase() }],
        locked: Boolean,
        secret: { type: Boolean, select: false },
        status: { type: String, default: 'open' },
        made: Date,
        price: Schema.Types.Decimal128,
        meta: { level: Number, hidden: Boolean },
        part: new Schema({ level: Number, hidden: Boolean, by: person }, { _id: false }),
        parts: [{ level: Number }],
        acl: { type: Map, of: String },
        extra: Schema.Types.Mixed,
      });
      schema.virtual('isLocked').get(() => true);
      Note = connection.model('Note', schema);
      await connection.model('Person', new Schema({ name: String })).create({ _id: HEX, name: 'ann@AVIS' });
      const id = new Types.ObjectId(HEX);
      const inner = { level: 1, hidden: true };
      await Note.collection.insertMany([
        {
          ...{ _id: FULL, owner: id, editors: [id], title: 'a', tags: ['a', 'b'], locked: true, secret: true },
          ...{ status: 'shut', made: new Date(NOW), price: Types.Decimal128.fromString('1.50'), meta: inner },
          ...{ part: { ...inner, by: id }, parts: [{ level: 1 }], acl: { 'ann@AVIS': 'edit' } },
          ...{ extra: { a: { b: 1 } }, unlisted: 1 },
        },
        { _id: BARE },
        { _id: UNTIDY, locked: 'perhaps', part: { hidden: 'perhaps' } },
      ]);
    });
    afterAll(() => connection?.close());

    test.each([
      'resource.owner == user.attributes.id',
      'user.attributes.id in resource.editors',
      'resource.title == "a" && "a" in resource.tags && size(resource.tags) == 2',
      'resource.made == now && resource.price == 1.5',
      'resource.meta.level == 1 && size(resource.meta) == 2',
      'resource.part.hidden && resource.part.by == user.attributes.id && !has(resource.part.other)',
      'size(resource.parts) == 1',
      'user.name in resource.acl && resource.acl["ann@AVIS"] == "edit" && size(resource.acl) == 1',
      'resource.extra.a.b == 1 && resource.unlisted == 1',
      'has(resource.status)',
      'has(resource.tags)',
      'has(resource.meta)',
    ])('%s is the same when hydrated, populated, lean and in a filter', async (text) => {
      const condition = parseCondition(text);
      const find = () => Note.find({ _id: [FULL, BARE] });
      for (const notes of await Promise.all([find(), find().populate('owner editors part.by'), find().lean()])) {
        expect(notes.filter((resource) => condition.isTrue(inputs({ resource }))).map(({ _id }) => _id)).toEqual([
          FULL,
        ]);
      }
      expect(await Note.distinct('_id', toFilter(condition.query(inputs())))).toEqual([FULL]);
    });

    test('what a projection left out is unknown', async () => {
      for (const [projection, text] of [
        ['title', 'has(resource.locked)'],
        ['-locked', '"locked" in resource'],
        ['-locked', 'size(resource) > 0'],
        ['', 'has(resource.secret)'],
        ['meta.level', 'has(resource.meta.hidden)'],
        ['meta.other', 'has(resource.meta.hidden)'],
        ['-meta.hidden', 'size(resource.meta) == 2'],
        ['part.level', 'has(resource.part.hidden)'],
        ['-part.hidden', 'has(resource.part.hidden)'],
        ['-extra.a', 'has(resource.extra.a)'],
        ['acl.other', 'user.name in resource.acl'],
        ['title', '"a" in resource.tags'],
        [{ tags: { $slice: 1 } }, '"b" in resource.tags'],
        [{ tags: { $elemMatch: { $eq: 'a' } } }, '"b" in resource.tags'],
      ] as const) {
        const resource = await Note.findById(FULL).select(projection);
        expect([projection, text, outcome(text, { resource })]).toEqual([projection, text, 'error']);
      }
      expect(outcomes(await Note.findById(BARE).select('locked'), 'has(resource.locked)')).toEqual([false]);
    });

    test('also where only a part of the document is passed', async () => {
      for (const projection of ['meta.level part.level parts._id', '-meta.hidden -part.hidden -parts.level']) {
        const { meta, part, parts } = await Note.findById(FULL).select(projection);
        for (const resource of [meta, part]) expect(outcomes(resource, 'has(resource.hidden)')).toEqual(['error']);
        expect(outcomes(parts[0], 'has(resource.level)')).toEqual(['error']);
      }
      const { meta } = await Note.findById(FULL);
      expect(outcomes(meta, 'resource.hidden', 'has(resource.locked)')).toEqual([true, false]);
      expect(outcomes((await Note.findById(UNTIDY)).part, 'has(resource.hidden)')).toEqual(['error']);
    });

    test('so is a virtual, a value that could not be cast, a query, and a spread document', async () => {
      const note = await Note.findById(FULL);
      expect(outcomes(note, 'has(resource.isLocked)', 'has(resource.id)')).toEqual(['error', 'error']);
      expect(outcomes(await Note.findById(UNTIDY), 'has(resource.part.hidden)')).toEqual(['error']);
      for (const resource of [
        await Note.findById(UNTIDY),
        Note.findById(FULL),
        Note.aggregate([]),
        { ...note },
        Note,
      ]) {
        expect(outcomes(resource, 'has(resource.locked)')).toEqual(['error']);
      }
    });

    test('a populated path has the fields that were loaded', async () => {
      const text = 'resource.owner.name == user.name';
      expect(outcomes(await Note.findById(FULL).populate('owner'), text)).toEqual([true]);
      const partly = await Note.findById(FULL).populate('owner', '_id');
      expect(outcomes(partly, 'has(resource.owner.name)')).toEqual(['error']);
    });

    test('a new document has its defaults, and a changed one its changes', async () => {
      expect(outcomes(new Note({ owner: HEX }), 'resource.status == "open"')).toEqual([true]);
      const note = (await Note.findById(BARE)).set({ status: 'shut', 'meta.level': 2 });
      note.tags.push('a');
      const text = 'resource.status == "shut" && resource.meta.level == 2 && resource.tags == ["a"]';
      expect(outcomes(note, text)).toEqual([true]);
      expect(outcome('context.note.status == "shut"', { context: { note } })).toBe(true);
    });
  });
});
