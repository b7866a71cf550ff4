// What the remote guard sends must give at the service just what it gives in the app.
import { types } from 'node:util';
import fc from 'fast-check';
import { fromPortable, parseCondition, toPortable } from '../../../src/policy/conditions';
import { condition, context, document } from './arbitraries';
import { HEX, inputs, MONGOOSES, outcome, runs } from './support';

const sent = (given: unknown) => fromPortable(JSON.parse(JSON.stringify([toPortable(given, 'it', types.isProxy)]))[0]);

function expectOnBothSides(resource: unknown, expected: Record<string, boolean | 'error'>) {
  for (const given of [resource, sent(resource)]) {
    const outcomes = Object.keys(expected).map((text) => [text, outcome(text, { resource: given })]);
    expect(Object.fromEntries(outcomes)).toEqual(expected);
  }
}

const documents = fc.sample(document, { ...runs(1), numRuns: 100 });

test('random conditions give the same on untidy documents that were sent', () => {
  const copies = documents.map(sent);
  fc.assert(
    fc.property(condition, context, (text, context) => {
      const copy = sent(context);
      expect(copies.map((resource) => outcome(text, { resource, context: copy }))).toEqual(
        documents.map((resource) => outcome(text, { resource, context })),
      );
    }),
    runs(2),
  );
});

test('a condition that some document meets is never taken for impossible', () => {
  let ruledOut = 0;
  fc.assert(
    fc.property(condition, context, (text, context) => {
      const parsed = parseCondition(text);
      if (parsed.mightBeTrue(inputs({ context }))) return;
      ruledOut++;
      expect(documents.filter((resource) => parsed.isTrue(inputs({ resource, context })))).toEqual([]);
    }),
    runs(8),
  );
  expect(ruledOut).toBeGreaterThan(10);
});

test("a class's methods and failing getters stay unknown, and so does what a proxy may hold", () => {
  class Car {
    seats = 4;
    get kind() {
      return 'van';
    }
    get driver() {
      throw new Error('Not loaded.');
    }
    isLocked() {}
  }
  expectOnBothSides(new Car(), {
    'resource.seats == 4 && resource.kind == "van"': true,
    'has(resource.driver)': 'error',
    'has(resource.isLocked)': 'error',
    'has(resource.colour)': false,
    'size(resource) == 2': 'error',
  });
  const lazy = new Proxy({ seats: 4 }, { get: (own, key) => (key === 'locked' ? true : own[key]) });
  expectOnBothSides(lazy, { 'resource.seats == 4': true, 'has(resource.locked)': 'error' });
  expectOnBothSides([{ seats: 4 }], { 'has(resource.seats)': 'error' });
});

test("an app's own keys are never taken for marks", () => {
  const resource = JSON.parse('{ "at": { "$date": 0 }, "key": "$gaps", "$gaps": 1, "__proto__": { "admin": true } }');
  expectOnBothSides(resource, {
    'resource.at < now': 'error',
    'resource.key in resource': true,
    'has(resource.admin)': false,
  });
});

test.each([{ $decimal: '1e999999999' }, { $long: 'x' }, { $date: 'x' }, { $oid: 1 }, { $later: 1 }])(
  'the malformed mark %j equals nothing',
  (a) => expect(outcome('resource.a == 1', { resource: fromPortable({ a }) })).toBe('error'),
);

test('an object that holds itself is refused', () => {
  const loop: Record<string, unknown> = {};
  loop.again = loop;
  expect(() => sent(loop)).toThrow(expect.objectContaining({ code: 'limit' }));
});

describe.each(MONGOOSES)('with %s', (_, { Mongoose, Schema, Types }) => {
  const mongoose = new Mongoose();
  const Person = mongoose.model('Person', new Schema({ name: String, car: { type: Schema.ObjectId, ref: 'Car' } }));
  const schema = new Schema({
    owner: { type: Schema.ObjectId, ref: 'Person' },
    seats: Number,
    locked: Boolean,
    spec: { doors: Number, secret: String },
  });
  schema.virtual('isStolen').get(() => true);
  const Car = mongoose.model('Car', schema);
  const stored = { _id: new Types.ObjectId(HEX), seats: 4, spec: { doors: 2 } };

  test('a virtual stays unknown, and an ObjectId has no prefix', () => {
    expectOnBothSides(Car.hydrate(stored), {
      [`resource._id == "${HEX}"`]: true,
      'resource._id.startsWith("64")': 'error',
      'has(resource.isStolen)': 'error',
      'has(resource.locked)': false,
      'size(resource) == 3': true,
    });
  });

  test('what a projection left out stays unknown, and the rest can be read', () => {
    expectOnBothSides(Car.hydrate(stored, { locked: 0, extra: 0, 'spec.secret': 0 }), {
      'resource.seats == 4 && resource.spec.doors == 2': true,
      'has(resource.locked)': 'error',
      'has(resource.extra)': 'error',
      'has(resource.spec.secret)': 'error',
      'has(resource.owner)': false,
      'has(resource.colour)': false,
    });
    expectOnBothSides(Car.hydrate(stored, { seats: 1, owner: 1 }), {
      'resource.seats == 4': true,
      'has(resource.owner)': false,
      'has(resource.locked)': 'error',
      'has(resource.colour)': 'error',
    });
    expectOnBothSides(Car.hydrate({ ...stored, locked: 'perhaps' }), { 'has(resource.locked)': 'error' });
    expectOnBothSides({ ...Car.hydrate(stored) }, { 'has(resource.locked)': 'error' });
  });

  test('a populated path is its id, and has the fields that were loaded, also in a circle', () => {
    const ann = new Person({ _id: HEX, name: 'Ann' });
    const car = new Car({ owner: ann });
    ann.set('car', car);
    expectOnBothSides(car, { [`resource.owner == "${HEX}"`]: true, 'resource.owner.name == "Ann"': true });
  });
});
