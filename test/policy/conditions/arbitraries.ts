// Random conditions and untidy documents, over few enough names and values that they often meet.
import fc from 'fast-check';
import { mongo } from 'mongoose';
import { parseCondition } from '../../../src/policy/conditions';
import { HEX, NOW } from './support';

const { Binary, Decimal128, Long, MinKey, ObjectId, Timestamp } = mongo;
const HOUR = 3_600_000;

const TEXTS = ['', 'a', 'A', 'ab', 'b', '0', '1', '$a', '.*', 'a\0', '\uffff', '😀', 'a😀', '\u{10ffff}', 'true', HEX];
const TIMESTAMPS = ['2030-06-01T00:00:00Z', '2030-06-01T02:00:00.0009+01:00', '2030-05-31T23:59:59.9999Z'];
const BAD_TIMESTAMPS = ['2030-02-30T00:00:00Z', '2030-06-01', '2030-06-01T00:00:00Z\n'];

const scalar = fc.oneof(
  { weight: 4, arbitrary: fc.constantFrom<unknown>(...TEXTS, 'ann@AVIS', HEX.toUpperCase()) },
  { weight: 3, arbitrary: fc.constantFrom(0, -0, 1, 2, -1, 0.1, 2 ** 53, NaN, Infinity, -Infinity) },
  { weight: 2, arbitrary: fc.constantFrom(true, false, null) },
  fc.constantFrom<unknown>(...TIMESTAMPS, ...BAD_TIMESTAMPS),
  fc.constantFrom(...[NOW, NOW - 1, NOW + HOUR, NOW - HOUR, 0, -1, 8.64e15].map((ms) => new Date(ms))),
  fc.constantFrom<unknown>(
    new ObjectId(HEX),
    new ObjectId('f'.repeat(24)),
    Long.fromString('9007199254740993'),
    ...['1.00', '0.1', '-0', 'NaN', 'Infinity', '1E+400', '1E-400'].map((digits) => Decimal128.fromString(digits)),
  ),
  fc.constantFrom<unknown>(new Binary(Buffer.from('a')), /a/, new Timestamp({ t: 1, i: 1 }), new MinKey()),
);

const fieldsOf = (value: fc.Arbitrary<unknown>) =>
  fc.record({ a: value, b: value, '0': value }, { requiredKeys: [], noNullPrototype: true });

function untidy(depth: number, leaf: fc.Arbitrary<unknown> = scalar): fc.Arbitrary<unknown> {
  if (depth === 0) return leaf;
  const inner = untidy(depth - 1, leaf);
  return fc.oneof({ weight: 2, arbitrary: leaf }, fc.array(inner, { maxLength: 2 }), fieldsOf(inner));
}

export const document = fieldsOf(untidy(2));

const unstorable = fc.constantFrom<unknown>('\ud83d', 2n ** 64n, 1n, new Date(NaN), undefined);
const passed = untidy(1, fc.oneof({ weight: 12, arbitrary: scalar }, unstorable));
export const context = fc.record({ a: passed, b: passed }, { noNullPrototype: true });

const joined = (...parts: (string | fc.Arbitrary<string>)[]) =>
  fc.tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part))).map((all) => all.join(''));

const field = fc.constantFrom(
  ...['a', 'a', 'a', 'b', 'b', 'a.a', 'a.b', 'b.a', 'a["0"]', 'a.a.b', 'nothing'].map((path) => `resource.${path}`),
);
const passedField = fc.constantFrom('context.a', 'context.b', 'context.a', 'context.b', 'context.a.a');
const text = fc.oneof(
  fc.constantFrom(...TEXTS).map((each) => JSON.stringify(each)),
  fc.constantFrom('user.name', 'user.attributes.id'),
);
const number = fc.constantFrom('0', '1', '2', '-1', '0.1', '1.0', '9007199254740993', '9007199254740992');
const time = fc.constantFrom('now', 'now - duration("1h")', `timestamp("${TIMESTAMPS[1]}")`, 'timestamp(context.a)');
const single = fc.oneof(text, number, time, passedField, fc.constantFrom('true', 'false', 'null'));
const listOf = (item: fc.Arbitrary<string>) => fc.array(item, { maxLength: 3 }).map((items) => `[${items.join(', ')}]`);
const known = fc.oneof({ weight: 5, arbitrary: single }, passedField, listOf(fc.oneof(text, number)));
const collection = fc.oneof(listOf(single), listOf(text), passedField, fc.constant('user.attributes.groups'));
const timeField = fc.oneof(field, joined('timestamp(', field, ')'), joined(field, ' + duration("1h")'));
const operator = fc.constantFrom(' == ', ' != ', ' == ', ' != ', ' < ', ' <= ', ' > ', ' >= ');
const affix = fc.constantFrom('.startsWith(', '.endsWith(');
const size = joined('size(', fc.oneof({ weight: 9, arbitrary: field }, fc.constant('resource')), ')');

const atom = fc.oneof(
  { weight: 3, arbitrary: joined(field, operator, known) },
  joined(known, operator, field),
  joined(size, operator, fc.oneof(number, passedField)),
  joined(timeField, operator, fc.oneof(time, passedField)),
  joined(time, ' - ', timeField, operator, 'duration("1h")'),
  joined(fc.oneof({ weight: 3, arbitrary: field }, size, timeField), ' in ', collection),
  { weight: 2, arbitrary: joined(single, ' in ', fc.oneof(field, field, fc.constant('resource'))) },
  joined(single, ' in ', listOf(fc.oneof(field, single))),
  joined(field, affix, fc.oneof(text, passedField), ')'),
  joined(fc.oneof(text, passedField), affix, field, ')'),
  joined(field, fc.constantFrom('', ' == null')),
  joined('has(', field, ')'),
  joined(passedField, operator, known),
);

function isAccepted(text: string) {
  try {
    return Boolean(parseCondition(text));
  } catch {
    return false;
  }
}

export function combined(atoms: fc.Arbitrary<string>, depth: number): fc.Arbitrary<string> {
  if (depth === 0) return atoms;
  const inner = combined(atoms, depth - 1);
  return fc.oneof(atoms, joined('!(', inner, ')'), joined('(', inner, fc.constantFrom(' && ', ' || '), inner, ')'));
}

export const condition = combined(atom.filter(isAccepted), 2);
