import { evaluate } from '@marcbachmann/cel-js';
import fc from 'fast-check';
import { mongo } from 'mongoose';
import { parseCondition } from '../../../src/policy/conditions';
import { combined } from './arbitraries';
import { ANN, HEX, inputs, NOW, outcome, runs } from './support';

test.each([
  ['resource.a == "x"', {}, 'error'],
  ['resource.a != "x"', { a: 'y' }, true],
  ['resource.a != "x"', { a: ['x'] }, 'error'],
  ['resource.a != "x"', { a: null }, 'error'],
  ['resource.a != "x"', { a: '\ud800' }, 'error'],
  ['resource.a == "x"', { a: 'x', then() {} }, 'error'],
  ['resource.a == "x"', Object.create(null), 'error'],
  ['resource.a != "1"', { a: 1 }, 'error'],
  ['resource.a != null', { a: [] }, true],
  ['resource.a == null', { a: null }, true],
  ['resource.a == null', {}, 'error'],
  ['resource.a', { a: 'true' }, 'error'],
  ['has(resource.a)', { a: null }, true],
  ['has(resource.a)', { a: undefined }, false],
  ['has(resource.a.b)', {}, 'error'],
  ['has(resource.a.b)', { a: [{ b: 1 }] }, 'error'],
  ['has(resource.a["b-c"]) == true', { a: { 'b-c': 1 } }, true],
  ['resource.a.length == 1', { a: ['x'] }, 'error'],
  ['resource.nothing || resource.a', { a: true }, true],
  ['resource.nothing && resource.a', { a: false }, false],
  ['resource.nothing || resource.a', { a: false }, 'error'],
  ['"x" in resource.a', { a: [1, 'x'] }, true],
  ['"x" in resource.a', { a: [['x']] }, 'error'],
  ['"x" in resource.a', { a: 'x' }, 'error'],
  ['user.name in resource.a', { a: { 'ann@AVIS': 1 } }, true],
  ['user.name in [resource.a, resource.b]', { a: 'ann@AVIS' }, 'error'],
  ['resource.a in [null, "x"]', { a: 'y' }, false],
  ['resource.a == ["x", 1]', { a: ['x', 1] }, true],
  ['resource.a == resource.b', { a: {}, b: {} }, 'error'],
  ['size(resource.a) == 1', { a: '😀' }, true],
  ['resource.a < "😀"', { a: '\uffff' }, true],
  ['resource.a != 1', { a: NaN }, 'error'],
  ['resource.a == 1.0', { a: 1n }, true],
  ['resource.a > 9007199254740992', { a: mongo.Long.fromString('9007199254740993') }, true],
  ['resource.a == resource.b', { a: new mongo.Int32(2), b: new mongo.Double(2) }, true],
  ['resource.a == 1.5', { a: mongo.Decimal128.fromString('1.50') }, true],
  ['resource.a == user.attributes.id', { a: new mongo.ObjectId(HEX) }, true],
  ['resource.a == resource.b', { a: new mongo.ObjectId(HEX), b: new mongo.ObjectId(HEX) }, true],
  ['resource.a == user.attributes.id', { a: { _bsontype: 'ObjectId', toString: () => HEX } }, 'error'],
  ['resource.a + duration("1h30m") == now', { a: new Date(NOW - 5_400_000) }, true],
  ['resource.a < now', { a: '2020-01-01T00:00:00Z' }, 'error'],
  ['timestamp(resource.a) < now', { a: '2020-01-01T00:00:00Z' }, true],
  ['resource.a != now', { a: new Date(NaN) }, 'error'],
])('%s on %p is %s', (text, resource, expected) => {
  expect(outcome(text, { resource })).toBe(expected);
});

describe('what is unknown is an error', () => {
  const readings = (map: string) => [`has(${map}.a)`, `"a" in ${map}`, `size(${map}) == 1`, `${map} == null`];

  test.each(['resource', 'context'])('%s', (root) => {
    for (const text of readings(root)) {
      expect(outcome(text, { [root]: {} })).toBe(false);
      for (const given of [undefined, null, 'a', [], Promise.resolve({}), { then() {} }, () => ({})]) {
        expect(outcome(text, { [root]: given })).toBe('error');
      }
    }
  });

  test('the user, its attributes, and those that are not shared', () => {
    const users = [undefined, { ...ANN, attributes: undefined }, { ...ANN, shared: ['level'] }];
    for (const text of [...readings('user.attributes'), 'has(user.attributes.groups)']) {
      expect(outcome(text)).not.toBe('error');
      for (const user of users) expect(outcome(text, { user })).toBe('error');
    }
    const user = { ...ANN, shared: ['level', 'absent', 'toString'] };
    expect(outcome('user.attributes.level == 3', { user })).toBe(true);
    expect(outcome('has(user.attributes.absent) || has(user.attributes.toString)', { user })).toBe(false);
    expect(outcome('user.name != "bob@AVIS"', { user: undefined })).toBe('error');
  });
});

test.each([
  ['resource.a == 1', { resource: { a: 2 } }, 'it is false'],
  ['resource.a == 1', {}, 'no resource was passed'],
  ['resource.a == 1', { resource: Promise.resolve() }, 'the resource is a promise or a query that was not awaited'],
  ['resource.a.b == 1', { resource: {} }, 'resource.a is missing'],
  ['resource.a.b == 1', { resource: { a: 'secret' } }, 'resource.a has no fields'],
  ['context.a == user.name', { context: { a: 7 } }, 'context.a cannot be compared with user.name'],
  ['user.attributes.level == 1', { user: { ...ANN, shared: [] } }, 'user.attributes.level is not shared'],
])('%s says why it is not true (%#)', (text, given, reason) => {
  expect(parseCondition(text).whyNot(inputs(given))).toBe(reason);
});

test('lists are read once, and one level deep', () => {
  let reads = 0;
  const counted = (list: unknown[]) =>
    new Proxy(list, {
      get: (target, key) => {
        reads += /^\d/.test(String(key)) ? 1 : 0;
        return Reflect.get(target, key);
      },
    });
  const inner = counted(Array(100).fill('a'));
  const resource = { a: counted(Array(100).fill(inner)), b: counted(Array(100).fill(inner)) };
  expect(outcome('resource.a == resource.b || resource.a in resource.b', { resource })).toBe('error');
  expect(reads).toBe(2 * 300);
});

test("where types agree, answers and errors are those of the library's own evaluator", () => {
  const text = fc.constantFrom('', 'a', 'ab', 'b', 'ann@AVIS');
  const number = fc.constantFrom(0, 1, 2, 1.5);
  const some = (fields: object) => fc.record(fields, { requiredKeys: [], noNullPrototype: true });
  const resource = some({
    text,
    other: text,
    number,
    flag: fc.boolean(),
    time: fc.constantFrom(...[-2, -1, 0, 1].map((hours) => new Date(NOW + hours * 3_600_000))),
    list: fc.array(text, { maxLength: 2 }),
    inner: some({ text }),
  });
  const pairs = [
    ['resource.text', 'resource.other'],
    ['resource.inner["text"]', 'user.name'],
    ['resource.number', '1'],
    ['size(resource.list)', 'resource.text.size()'],
    ['resource.time + duration("30m") + duration("0.5h")', 'now'],
    ['now - resource.time', 'duration("1h")'],
    ['timestamp("2030-06-01T01:00:00+02:00")', 'resource.time'],
  ];
  const atoms = fc.constantFrom(
    ...pairs.flatMap(([left, right]) => ['==', '!=', '<', '<=', '>', '>='].map((op) => `${left} ${op} ${right}`)),
    ...['resource.flag', 'has(resource.flag)', 'has(resource.inner.text)', 'resource.text != null'],
    ...['resource.text in resource.list', 'resource.text in ["a", "b"]', '"text" in resource.inner'],
    ...['resource.text in [resource.other, resource.inner.text]', 'resource.list == ["a"]', 'size(resource.inner) > 0'],
    ...['resource.text.startsWith(resource.other)', 'resource.text.endsWith("b")'],
  );
  function byLibrary(text: string, resource: object) {
    try {
      return evaluate(text, { user: ANN, resource, now: new Date(NOW) });
    } catch {
      return 'error';
    }
  }
  fc.assert(
    fc.property(combined(atoms, 2), resource, (text, resource) => {
      expect(outcome(text, { resource })).toBe(byLibrary(text, resource));
    }),
    runs(40),
  );
});
