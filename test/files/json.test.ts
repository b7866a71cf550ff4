import { finish } from '../../src/base/work';
import { jsonTokens } from '../../src/files/text/json-tokens';
import { jsonValueOf } from '../../src/files/text/json-value';

const textsIn = (json: string) => [...jsonTokens(json)].flatMap(([, kind, word]) => (kind === 'text' ? [word] : []));

test('a text of any length reads as JSON.parse reads it', () => {
  const ends = ['', ' ', '"', '\\', '\\"', '\n', '\0', '!#[]', 'é', '\u2028', '😀', '\ud800', '\uffff'];
  const texts = ends.flatMap((end) => Array.from({ length: 16 }, (_, length) => 'x'.repeat(length) + end));
  expect(textsIn(JSON.stringify(texts))).toEqual(texts);
});

test.each([
  ['"a\tb"', 'holds a control character'],
  ['"a\\qb"', 'a lone backslash'],
  ['"ab', 'has no closing quote'],
  ['"a\nb"', 'has no closing quote'],
])('the short text %j is refused', (json, cause) => {
  expect(() => textsIn(json)).toThrow(cause);
});

test.each([
  ['at most 600000 lists and objects', () => JSON.stringify(Array(600_000).fill([]))],
  ['at most 10000 keys', () => JSON.stringify({ ...Array(10_001).fill(0) })],
  ['nested more than 64 deep', () => '['.repeat(70_000)],
])('a long body is refused: %s', (cause, body) => {
  expect(() => finish(jsonValueOf(body()))).toThrow(cause);
});
