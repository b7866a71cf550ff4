import { jsonTokens } from '../../src/files/text/json-tokens';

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
