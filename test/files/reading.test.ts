import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { parse } from 'yaml';
import { readPolicyFile } from '../../src/authority/files/policy-file';
import { jsonSchema, policyFile } from '../../src/files/policy/schema';
import { open, refusal } from '../support/example';
import { ROOT } from '../support/scratch';
import { exported, openWith, SAMPLE } from './support';

const part = (...lines: string[]) =>
  `version: 1\ntenants:\n  B: {}\n  A:\n${lines.map((line) => `    ${line}\n`).join('')}`;
const trust = (...lines: string[]) =>
  part('trusts:', '  - trustee: B', '    type: alpha', ...lines.map((line) => `    ${line}`));
const bomb = Array.from(
  { length: 12 },
  (_, n) =>
    `a${n}: &a${n} [${Array(9)
      .fill(n ? `*a${n - 1}` : 'x')
      .join(', ')}]`,
).join('\n');
/** Makes a file long enough to be parsed in another thread. */
const PADDING = `# ${'x'.repeat(10_000)}\n`;

describe('a faulty file is refused with its name, line and cause', () => {
  const faults: [string, string, string, number, string][] = [
    [
      'an unknown key',
      trust('scpoe: []'),
      'invalid',
      8,
      '"scpoe" is not a key here. A trust takes: trustee, type, scope',
    ],
    ['an empty scope', trust('scope:'), 'invalid', 8, 'scope is empty. Write a list, or [] to cover nothing'],
    ['a scope of ~', trust('scope: ~'), 'invalid', 8, 'scope is empty'],
    ['a scope of null', trust('scope: null'), 'invalid', 8, 'scope must be a list'],
    ['a scope that is a comment', trust('scope: #A'), 'invalid', 8, 'scope is empty'],
    ['an empty expiry', trust('expiresAt:'), 'invalid', 8, 'expiresAt is empty'],
    ['a time with no zone', trust('expiresAt: 2030-01-01T10:00'), 'invalid', 8, 'a time with its zone'],
    ['an ambiguous day', trust('expiresAt: 01/02/2030'), 'invalid', 8, 'a day such as 2030-06-01'],
    ['a flag that is none', trust('suspended: maybe'), 'invalid', 8, 'true or false, not "maybe"'],
    ['a repeated key', part('users: [a]', 'users: [b]'), 'invalid', 6, 'The key "users" is also on line 5'],
    ['a tenant in two cases', `${part('users: []')}  a: {}\n`, 'invalid', 6, 'The tenant a is also on line 4'],
    ['a name in two cases', part('users:', '- Bob', '- bob'), 'invalid', 7, 'stated differently on line 6'],
    [
      'two expiries',
      part('grants:', '- {what: r#A, to: u@A}', '- {what: R#A, to: u@A, expiresAt: 2030-01-01}'),
      'invalid',
      7,
      'R#A to u@A is stated differently on line 6',
    ],
    ['a missing key', part('grants:', '- what: r#A'), 'invalid', 6, 'A grant needs the key to'],
    ['a missing dash', part('users:', '  - ann', '    bob'), 'invalid', 6, '"ann bob" runs on into the next line'],
    ['a tag', part('roles: [!important x]'), 'invalid', 5, 'The tag "!important" means nothing here'],
    ['a merge key', part('<<: {}'), 'invalid', 5, 'Merge keys'],
    ['an alias of itself', part('roles: &r [*r]'), 'invalid', 5, 'No whole value above has the anchor "r"'],
    ['an alias bomb', bomb, 'limit', 6, 'Aliases may stand for at most 200000 values'],
    ['a second document', `${part('users: []')}---\nversion: 1\n`, 'invalid', 7, 'A second document'],
    ['a tab', 'version: 1\ntenants:\n\tA: {}\n', 'invalid', 3, 'Indent with spaces'],
    ['a newer version', 'version: 2\nnew: 1\n', 'invalid', 1, 'this one has "2"'],
    ['a tenant with no body', 'version: 1\ntenants:\n  A:\n', 'invalid', 3, 'The tenant A is empty'],
    ['a secret', part('sso:', '  oidc:', '    clientSecret: hunter2'), 'invalid', 7, 'A policy file holds no secret.'],
    ['a test of nothing', 'version: 1\ntests:\n- user: a@A\n', 'invalid', 3, 'asserts nothing'],
    ['a reserved name', part('roles: [tenant.x]'), 'invalid', 5, 'is reserved'],
    [
      'a missing name',
      part('roles: [r]', 'users: [u]', 'grants:', '- what: r#A', '  to:', '  - u@A', '  - v@A'),
      'not_found',
      11,
      'v@A does not exist',
    ],
    [
      'a missing trust',
      part('roles: [r]', 'grants: [{what: r#A, to: s#B}]'),
      'no_trust',
      6,
      "It needs A's alpha trust in B",
    ],
    ['a cycle', part('roles: [r]', 'grants: [{what: r#A, to: r#A}]'), 'cycle', 6, 'would inherit itself'],
    ['a needless via', part('roles: [r, s]', 'grants: [{what: r#A, to: s#A, via: beta}]'), 'invalid', 6, 'Remove via'],
  ];
  test.each(faults)('%s', async (_, text, code, line, cause) => {
    const authority = await open();
    const error = await authority.applyPolicy(text, { fileName: 'p.yaml' }).catch((thrown) => thrown);
    expect(error).toMatchObject(refusal(code, cause));
    expect(error.message).toMatch(new RegExp(`^p\\.yaml:${line}: `));
    expect(await exported(authority)).toContain('tenants: {}');
  });

  test.each([
    ['{"version": 1,\n"version": 1}', 'p.json:2: The key "version" is also on line 1'],
    ['{"version": 1,\n}', 'p.json:2: This is not valid JSON: expected another item after the comma'],
    [
      '{"version": 1,\n"tenants": {',
      'p.json:2: This is not valid JSON: expected a key in double quotes, and found the end',
    ],
    ['// note\n{}', 'JSON has no comments'],
    ['{"version": 1} {}', 'expected the end of the file'],
    ['{"version": "1\n}', 'has no closing quote'],
    ['{"version": 1, "tenants": {"A": {"users": [007]}}}', 'a name in double quotes'],
    [
      '{"version": 1, "tenants": {"A": {"trusts": [{"trustee": "B", "type": "beta", "scope": null}]}}}',
      'scope is empty',
    ],
    ['['.repeat(100_000), 'nested more than 20 deep'],
    [' ', 'The file is empty'],
  ])('JSON %#', async (text, message) => {
    await expect((await open()).applyPolicy(text, { fileName: 'p.json' })).rejects.toMatchObject(
      refusal('invalid', message),
    );
  });

  test.each([
    [PADDING + trust('scope:'), 'Line 9: scope is empty'],
    [`${PADDING}a: [`, 'Line 2: This is not valid YAML'],
    ['['.repeat(20_000), /nested too deeply|not valid YAML/],
  ])('long YAML %#', async (text, message) => {
    await expect((await open()).applyPolicy(text)).rejects.toMatchObject(refusal('invalid', message));
  });

  test.each([
    ['yaml', `${PADDING}a:\n${'  - b\n'.repeat(200_000)}`, 'YAML may hold about 166666 list items'],
    ['json', JSON.stringify(Array(200).fill(1)), 'at most 100 keys and values'],
  ] as const)('%s past its budget', async (syntax, text, message) => {
    const budget = { values: 100, lexemes: 1_000_000 };
    await expect(readPolicyFile(text, { syntax, bounds: budget })).rejects.toMatchObject(refusal('limit', message));
  });

  test('a line end counts once wherever it falls', async () => {
    for (let width = 4_090; width < 4_100; width++) {
      await expect(readPolicyFile(`${'#'.repeat(width)}\r\nversion: 2`, {})).rejects.toThrow('Line 2: ');
    }
  });

  test('two long lists are refused before they are multiplied', async () => {
    const list = (sigil: string) => Array.from({ length: 500 }, (_, n) => `n${n}${sigil}A`);
    const text = JSON.stringify({ version: 1, tenants: { A: { grants: [{ what: list('#'), to: list('@') }] } } });
    await expect((await open()).applyPolicy(text)).rejects.toMatchObject(refusal('limit', 'at most 200000 pairs'));
  });

  test('a path, an unknown option and bytes that are not UTF-8', async () => {
    const authority = await open();
    await expect(authority.applyPolicy('./policy.yaml')).rejects.toMatchObject(
      refusal('invalid', 'the text or the bytes'),
    );
    await expect(authority.applyPolicy(SAMPLE, { dryrun: true } as never)).rejects.toMatchObject(
      refusal('invalid', '"dryrun"'),
    );
    await expect(authority.applyPolicy(iconv.encode(part('users: [José]'), 'windows-1252'))).rejects.toMatchObject(
      refusal('invalid', 'Line 5: This is not UTF-8'),
    );
  });
});

test('names that YAML and JSON would take for other things stay names', async () => {
  const names = ['no', '007', '1e3', 'null', 'true', '0x1F', '1.0', '2030-01-01', '12:30', '__proto__', 'constructor'];
  const yaml = await openWith(`version: 1\ntenants:\n  007: {users: [${names.join(', ')}]}\n  constructor: {}\n`);
  const text = await exported(yaml);
  for (const version of ['1.1', '1.2'] as const)
    expect(parse(text, { version }).tenants['007'].users).toEqual(names.sort());
  const json = await openWith('{"version": 1, "tenants": {"A": {"roles": [1e3, 1.0, true]}}}');
  expect(JSON.parse(await exported(json, 'json')).tenants.A.roles).toEqual(['1.0', '1e3', 'true']);
});

test.each([
  ['a byte-order mark', Buffer.from(`\ufeff${SAMPLE}`)],
  ['UTF-16 with CRLF', iconv.encode(SAMPLE.replaceAll('\n', '\r\n'), 'utf-16le', { addBOM: true })],
  ['UTF-16 with no mark', iconv.encode(SAMPLE, 'utf-16be')],
  ['document markers', `---\n${SAMPLE}...\n---\n`],
  ['a long file', PADDING + SAMPLE],
  ['JSON', JSON.stringify(parse(SAMPLE), null, '\t')],
  ['names in full, and twice', SAMPLE.replace('[ann]', '[ann@AVIS, ann]').replace('[customer]', '[customer#avis]')],
  [
    'an alias',
    SAMPLE.replace('scope: [customer#AVIS]', 'scope: &c [customer#AVIS]').replace('to: customer#AVIS', 'to: *c'),
  ],
])('%s gives the same policy', async (_, content) => {
  expect(await exported(await openWith(content))).toBe(await exported(await openWith()));
});

test.each(['2030-06-01 14:00:00+02:00', '2030-06-01T14:00:00+0200', '2030-06-01t12:00:00z'])(
  'the time %s',
  async (time) => {
    expect(await exported(await openWith(trust(`expiresAt: ${time}`)))).toContain('2030-06-01T12:00:00.000Z');
  },
);

test('policy.schema.json is current, and the sample fits it', () => {
  // To renew it: npx tsx -p "JSON.stringify(require('./src/files/policy/schema').jsonSchema())" | npx prettier --parser json
  expect(JSON.parse(readFileSync(join(ROOT, 'policy.schema.json'), 'utf8'))).toEqual(jsonSchema());
  expect(policyFile.safeParse(parse(SAMPLE)).error).toBeUndefined();
});
