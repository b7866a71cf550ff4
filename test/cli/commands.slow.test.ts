import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileOf, SAMPLE } from '../files/support';
import { open } from '../support/example';
import { MONGO, useMongo } from '../support/mongo';
import { describeWith } from '../support/programs';
import { CLEAN_ENV, MAIN, workspace } from './run';

const BOB = 'bob@UTSA discount%AVIS';
const says = (text: string) => expect.stringContaining(text);

function withSample(files: Record<string, string | Buffer> = {}) {
  const space = workspace({ 'policy.yaml': SAMPLE, ...files });
  expect(space.cttm('apply policy.yaml')).toMatchObject({ status: 0, stdout: says('Revision 1: 21 added') });
  return space;
}

test('check exits with 0, 1 or 2, and the shared options go anywhere', () => {
  const { cttm } = withSample();
  expect(cttm(`check ${BOB}`)).toEqual({ status: 0, stdout: 'allowed\n', stderr: '' });
  expect(cttm('check dave@UTSA discount%AVIS')).toEqual({ status: 1, stdout: 'denied\n', stderr: '' });
  expect(cttm('check bob discount%AVIS')).toMatchObject({ status: 1, stderr: says('There is no user "bob"') });
  const env = { CTTM_STORE: 'other' };
  expect(cttm(`check ${BOB}`, { env })).toMatchObject({ status: 2, stdout: '' });
  expect(JSON.parse(cttm(`--json check ${BOB} --store cttm-data`, { env }).stdout)).toMatchObject({ allowed: true });
});

test('only a change that succeeds makes a store', () => {
  const { cwd, cttm } = workspace();
  for (const line of [`check ${BOB}`, `explain ${BOB}`, 'export']) {
    expect(cttm(line)).toMatchObject({ status: 2, stdout: '', stderr: says('There is no store in') });
  }
  expect(cttm('apply - --dry-run', { input: SAMPLE })).toMatchObject({ status: 0, stdout: says('+ user bob@UTSA\n') });
  expect(cttm('apply -', { input: SAMPLE.replace('[ann]', '[]') }).status).toBe(2);
  expect(readdirSync(cwd)).toEqual([]);
});

test.each([
  ['', 'invalid', 'Name a command: '],
  ['aply', 'invalid', 'Did you mean apply?'],
  ['check bob@UTSA', 'invalid', "Missing required argument 'permission'. See cttm check --help."],
  ['apply p.yaml --dryrun', 'invalid', "Unknown option '--dryrun'"],
  ['import m.csv', 'invalid', '--tenant'],
  ['apply p.yaml', 'not_found', 'p.yaml: There is no such file.'],
])('the error of "cttm %s" is JSON under --json', (line, code, message) => {
  const { status, stdout } = workspace().cttm(`${line} --json`);
  expect([status, JSON.parse(stdout)]).toEqual([2, { error: { code, message: says(message) } }]);
});

test("a file's error gives file and line as fields too", () => {
  const { stdout } = workspace({ 'p.yaml': 'version: 1\ntenant: {}\n' }).cttm('apply p.yaml --json');
  expect(JSON.parse(stdout).error).toMatchObject({ code: 'invalid', file: 'p.yaml', line: 2 });
});

test.each(['apply', 'export', 'import', 'check', 'explain', 'test'])('%s has help with an example', (name) => {
  const { status, stdout } = workspace().cttm(`${name} --help`);
  expect([status, stdout]).toEqual([0, expect.stringMatching(new RegExp(`--json.*Examples?:\\n  cttm ${name} `, 's'))]);
});

test('apply shows the difference, and explain the chain', () => {
  const { cttm } = withSample();
  const input = SAMPLE.replace('type: gamma', 'type: gamma, suspended: true').replace(', dave]', ', eve]');
  expect(cttm('apply - --prune --dry-run', { input }).stdout.split('\n')).toEqual([
    '+ user eve@UTSA',
    "~ AVIS's gamma trust in UTSA (scope [customer#AVIS]) -> (scope [customer#AVIS], suspended)",
    '- user dave@UTSA',
    'Dry run, so nothing was written: 1 added, 1 changed, 1 deleted.',
    '',
  ]);
  expect(JSON.parse(cttm('apply - --json', { input }).stdout)).toMatchObject({
    revision: 2,
    added: 1,
    changed: 1,
    deleted: 0,
  });
  expect(cttm(`explain ${BOB}`).stdout).toMatch(
    /^Denied: .*\n.*\n.*\n {2}student#UTSA inherits .*blocked: the trust is suspended\n/,
  );
  expect(cttm('apply - --prune', { input: cttm('export --tenant utsa --json').stdout }).stdout).toBe('No changes.\n');
});

describe('test', () => {
  const tests = (...lines: string[]) => `version: 1\ntests:\n${lines.map((line) => `  - ${line}\n`).join('')}`;

  test('explains each failure, and touches no store', () => {
    const { cwd, cttm } = workspace({
      'p.yaml': SAMPLE.replace('type: gamma', 'type: gamma, expiresAt: 2999-01-01'),
      't.yaml': tests(
        '{ user: bob@UTSA, deny: discount%AVIS, at: 2999-01-01 }',
        '{ user: bob@UTSA, deny: discount%AVIS }',
        '{ user: bob@UTSA, deny: dicsount%AVIS }',
      ),
    });
    expect(cttm('test p.yaml')).toEqual({ status: 0, stdout: '5 passed, 0 failed.\n', stderr: '' });
    const { status, stdout } = cttm('test p.yaml t.yaml');
    expect(status).toBe(1);
    expect(stdout).toMatch(
      /^t.yaml:4: bob@UTSA should be denied discount%AVIS.\n {2}Allowed: .*\n +bob@UTSA is a member/,
    );
    expect(stdout).toMatch(/t.yaml:5: .*\n.*There is no permission "dicsount%AVIS".\n6 passed, 2 failed.\n$/);
    expect(JSON.parse(cttm('test p.yaml t.yaml --json').stdout)).toMatchObject({
      failed: 2,
      failures: [{ line: 4 }, { line: 5 }],
    });
    expect(readdirSync(cwd)).toEqual(['p.yaml', 't.yaml']);
  });

  test('a file with no assertions does not pass', () => {
    expect(workspace().cttm('test -', { input: fileOf({ A: {} }) })).toMatchObject({
      status: 2,
      stderr: says('no assertions'),
    });
  });
});

describe('import', () => {
  test('creates the tenant and its names, and a second run changes nothing', () => {
    const { cttm } = workspace({
      'm.csv': Buffer.from('user;role\nJosé@x.org;staff\n', 'latin1'),
      'p.csv': 'permission,role\nread,staff',
    });
    expect(cttm('import m.csv p.csv --tenant T')).toMatchObject({ status: 0, stderr: says('m.csv: It is not UTF-8') });
    expect(cttm('check José@x.org@T read%T').status).toBe(0);
    expect(cttm('import m.csv p.csv --tenant t').stdout).toBe('No changes.\n');
  });

  test('is all or nothing, and acts as the tenant', () => {
    const { cttm } = withSample({ 'good.csv': 'user,role\neve,staff' });
    const before = cttm('export').stdout;
    for (const [input, message] of [
      ['user,role\nzoe,staff\n\nzoe,customer#AVIS', 'standard input, row 4: Only AVIS decides'],
      ['user,role,tenant\nnobody,staff,AVIS', 'row 2: nobody@AVIS does not exist'],
      ['role,permission\nstaff,discount%AVIS', 'row 2: No live trust'],
    ]) {
      expect(cttm('import good.csv - --tenant UTSA', { input })).toMatchObject({ status: 2, stderr: says(message!) });
    }
    expect(cttm('export').stdout).toBe(before);
    cttm('import - --tenant UTSA', { input: 'user,role,tenant\nann,tenant.admin,AVIS' });
    expect(cttm('check ann@AVIS tenant.manage%UTSA').status).toBe(0);
  });

  test('does not lift an expiry', async () => {
    const { cwd, cttm } = withSample();
    const authority = await open({ store: join(cwd, 'cttm-data') });
    await authority.tenant('UTSA').grant('student#UTSA', { to: 'bob@UTSA', expiresAt: '2001-01-01' });
    expect(cttm('import - --tenant UTSA', { input: 'user,role\nbob,student' })).toMatchObject({
      stdout: 'No changes.\n',
      stderr: says('keeps its expiry: 2.'),
    });
  });
});

test('a file may name a private identity provider only if the operator allows its host', () => {
  const { cttm } = workspace({
    'p.json': fileOf({ A: { sso: { oidc: { issuer: 'http://idp.test:9', clientId: 'c' } } } }),
  });
  expect(cttm('apply p.json')).toMatchObject({ status: 2, stderr: says('p.json:5: oidc.issuer cannot be used') });
  expect(cttm('apply p.json', { env: { CTTM_SSO_ALLOWED_HOSTS: 'idp.test:9' } }).status).toBe(0);
  expect(cttm('apply -', { input: cttm('export').stdout }).stdout).toBe('No changes.\n');
});

describeWith([MONGO], 'on MongoDB', () => {
  const mongo = useMongo();

  test('an export moves a policy there, under its prefix', () => {
    const { cttm } = withSample();
    const [input, env] = [cttm('export').stdout, { CTTM_STORE: mongo.freshUrl() }];
    expect(cttm('apply - --prefix acl', { input, env }).status).toBe(0);
    expect(cttm('export', { env: { ...env, CTTM_PREFIX: 'acl' } }).stdout).toBe(input);
    expect(cttm(`check ${BOB}`, { env })).toMatchObject({ status: 1, stderr: says('This store is empty') });
  });
});

test('names cannot steer the terminal', () => {
  const { cttm } = withSample();
  const { stdout, stderr } = cttm('check \u001b[2J\u009b\u202e@UTSA discount%AVIS --json');
  expect(JSON.parse(stdout).user).toBe('\u001b[2J\u009b\u202e@UTSA');
  const listing = cttm('apply -', { input: fileOf({ A: { users: ['a\u202eb'] } }) }).stdout;
  expect(listing).toContain('a\\u202eb@A');
  expect(stdout + stderr + listing + cttm('\u001b[2J').stderr).toMatch(/^[ -~\n\ufffd]+$/);
});

test('large output arrives whole, and a closed pipe is no crash', async () => {
  const users = Array.from({ length: 3_000 }, (_, n) => `${'u'.repeat(200)}${n}`);
  const { cwd, cttm } = workspace({ 'p.json': fileOf({ A: { users } }) });
  cttm('apply p.json');
  expect(JSON.parse(cttm('export --json').stdout).tenants.A.users).toHaveLength(3_000);

  const child = spawn(process.execPath, [MAIN, 'export'], { cwd, env: CLEAN_ENV });
  let stderr = '';
  child.stderr.on('data', (chunk) => (stderr += chunk));
  child.stdout.destroy();
  expect([(await once(child, 'close'))[0], stderr]).toEqual([0, '']);
});
