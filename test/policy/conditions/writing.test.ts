import {
  ATTRIBUTE_LIMITS,
  CONDITION_LIMITS,
  conditionOf,
  parseAttributeName,
  parseAttributes,
  parseCondition,
} from '../../../src/policy/conditions';
import { inputs } from './support';

function refusalOf(act: () => unknown) {
  try {
    act();
  } catch (error) {
    return `${error.code}: ${error.message}`;
  }
}

test.each([
  ['resource.owner = user.name', 16, 'compare with =='],
  ['resource.a === 1', 14, 'compare with =='],
  ['resource.a and resource.b', 12, 'write &&'],
  ['resource.a | resource.b', 12, 'write ||'],
  ['resource.a == “x”', 15, 'straight quotes'],
  ['resource.a ==', 14, 'ends too early'],
  ['resource.a == "x', 15, 'unterminated string'],
  ['resource.owner == user.id', 24, 'compare with user.name'],
  ['doc.owner == user.name', 1, '"doc" is not a variable'],
  ['user.attributes.kind == student', 25, 'put a text in quotes'],
  ['user.name.first == "a"', 11, 'user.name has no fields'],
  ['user.attributes["a b"] == 1', 1, 'cannot name an attribute'],
  ['user == null', 1, 'use user.name'],
  ['resource.name.matches("a+")', 14, '"matches" is not supported'],
  ['resource.tags.exists(t, t == "a")', 14, '"exists" is not supported'],
  ['resource.tags.all(1, true)', 19, 'macros are not supported'],
  ['user.name', 1, 'neither true nor false'],
  ['true && size(resource.a)', 9, 'neither true nor false'],
  ['!resource.a == 1', 1, 'a test cannot be used as a value'],
  ['user.name == 1', 1, 'a text cannot be compared with a number'],
  ['user.tenant in ["a", 1]', 22, 'a text cannot be compared with a number'],
  ['resource.a < true', 1, 'cannot be compared with a flag by <'],
  ['now > "2030-06-01T00:00:00Z"', 1, 'timestamp(…)'],
  ['user.attributes.until > now', 1, 'timestamp(…)'],
  ['now > timestamp("2030-02-30T00:00:00Z")', 17, 'a date, a time and a zone'],
  ['now > timestamp("2030-06-01T00:00:00")', 17, 'a date, a time and a zone'],
  ['resource.a > now - duration("7d")', 29, 'h, m, s and ms'],
  ['resource.a > now - duration("99999999h")', 20, 'at most 1000 years'],
  ['resource.a + 1 > 2', 1, 'works only with times'],
  ['resource.a * 2 > 2', 1, '* is not supported'],
  ['resource.a ? true : false', 1, 'Use && and ||'],
  ['resource.a == {"b": 1}', 15, 'a map cannot be written'],
  ['resource.a == b"x"', 15, 'bytes and unsigned numbers'],
  ['resource.a == 1u', 15, 'bytes and unsigned numbers'],
  ['resource.a == 9223372036854775808', 15, '64 bits'],
  ['resource.tags[0] == "a"', 15, 'only a text in quotes'],
  ['resource[user.name] == 1', 10, 'only a text in quotes'],
  ['resource["$where"] == 1', 1, 'no query could name it'],
  ['resource["a.b"] == 1', 1, 'no query could name it'],
  ['"a" in user.name', 8, 'needs a list or a map'],
  ['has(resource)', 5, 'has takes a field'],
  ['resource.a.startsWith(1)', 23, 'only on texts'],
  ['resource.a.startsWith()', 1, 'takes one argument'],
])('%s is refused at column %i', (text, column, cause) => {
  const refusal = refusalOf(() => parseCondition(text));
  expect(refusal).toContain(`invalid: The condition is not valid at column ${column} (`);
  expect(refusal).toContain(cause);
});

test('a refusal gives the line and an excerpt', () => {
  expect(refusalOf(() => parseCondition('true &&\n  resource.a = 1'))).toBe(
    'invalid: The condition is not valid at line 2, column 14 ("= 1"): compare with == or !=.',
  );
});

test.each([
  [undefined, 'must be a text'],
  [true, 'must be a text'],
  [' ', 'must be a text'],
  ['"\ud800" == user.name', 'not valid Unicode'],
  ['true'.padEnd(CONDITION_LIMITS.length + 1), 'at most 4096 characters'],
  [`${'('.repeat(40)}true${')'.repeat(40)}`, 'nested at most 32 deep'],
  [`${'!'.repeat(4_000)}true`, 'The condition is not valid'],
  [`resource.a in [${'1,'.repeat(1_500)}]`, 'at most 1000 parts'],
])('what is no condition, or is past a limit, is refused (%#)', (text, cause) => {
  expect(refusalOf(() => parseCondition(text))).toMatch(new RegExp(`^invalid: .*${cause}`));
});

test('a condition tells what it reads', () => {
  const read = (text: string) => Object.entries(parseCondition(text).reads).flatMap(([name, is]) => (is ? [name] : []));
  expect(read('true')).toEqual([]);
  expect(read('user.name in [resource.owner]')).toEqual(['user', 'resource']);
  expect(read('has(user.attributes.a)')).toEqual(['user', 'attributes']);
  expect(read('now - timestamp(context.at) < duration("5m")')).toEqual(['context', 'now']);
  expect(parseCondition('resource.a in [1, 2, 3]').cost).toBeGreaterThan(parseCondition('resource.a in [1]').cost);
});

test('a stored condition is compiled once, within a bound, and is never true if it does not parse', () => {
  const first = conditionOf('user.tenant == "AVIS"');
  expect(first.isTrue(inputs())).toBe(true);
  expect(conditionOf('user.tenant == "AVIS"')).toBe(first);
  for (let each = 0; each < 600; each++) conditionOf(`true // ${each}`.padEnd(4_000));
  expect(conditionOf('user.tenant == "AVIS"')).not.toBe(first);

  const broken = conditionOf('user.name.matches(".*")');
  expect([broken.isTrue(inputs()), broken.query(inputs())]).toEqual([false, false]);
  expect(broken.whyNot(inputs())).toMatch(/cannot read it/);
});

describe('attributes', () => {
  test('they are copied', () => {
    const given = { 'urn:oid:1.3.6.1': 'student', level: 3, mfa: true, groups: ['a'], toString: '' };
    const attributes = parseAttributes(given);
    expect(attributes).toEqual(given);
    expect(attributes.groups).not.toBe(given.groups);
  });

  test.each(['', '__proto__', 'constructor', '_bsontype', '$a', 'a b', 'a'.repeat(257), 1])('%p names none', (name) => {
    expect(refusalOf(() => parseAttributeName(name))).toMatch(/^invalid: .* cannot name an attribute/);
    expect(refusalOf(() => parseAttributes(JSON.parse(`{ "${name}": "a" }`)))).toMatch(/^invalid/);
  });

  const many = (count: number, value: unknown) =>
    Object.fromEntries(Array.from({ length: count }, (_, at) => [`a${at}`, value]));

  test.each([
    ...[null, [], new Map(), 'a'].map((given) => [given, 'invalid']),
    ...[null, undefined, NaN, {}, [1], [['a']], new Date(), '\ud800'].map((a) => [{ a }, 'invalid']),
    [many(ATTRIBUTE_LIMITS.attributes + 1, 1), 'limit'],
    [{ a: 'a'.repeat(ATTRIBUTE_LIMITS.text + 1) }, 'limit'],
    [{ a: Array(ATTRIBUTE_LIMITS.listItems + 1).fill('') }, 'limit'],
    [many(100, 'a'.repeat(2_000)), 'limit'],
  ])('bad ones are refused (%#)', (given, code) => {
    expect(refusalOf(() => parseAttributes(given))).toMatch(new RegExp(`^${code}: `));
  });
});
