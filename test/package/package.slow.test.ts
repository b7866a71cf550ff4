import { execFile } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import request from 'supertest';
import { DISCOUNT } from '../decisions/support';
import { start, WITHOUT_CTTM } from '../cli/serve/service';
import { encode, encryptElement, keysOf, metadataOf, responseXml } from '../sso/provider';
import { MONGO, useMongo } from '../support/mongo';
import { describeWith, findProgram } from '../support/programs';
import { ROOT, scratchFolder } from '../support/scratch';

const GIT = { name: 'git', found: findProgram('git'), install: 'apt-get install git' };
const NOT_SOURCE = ['.git', '.cache', 'node_modules', 'dist', 'coverage', 'cttm-data', 'test'];
const INSTALL_MS = 600_000;

// An outer `npm test` or git hook says where the checkout is, which would lead an inner one back to it.
const OUTER = /^(GIT_|npm_config_local_prefix$|NODE_PATH$)/i;
const env = Object.fromEntries(Object.entries(WITHOUT_CTTM).filter(([name]) => !OUTER.test(name)));

function run(cwd: string, program: string, ...args: string[]) {
  return new Promise<string>((resolve, reject) =>
    execFile(program, args, { cwd, env }, (error, stdout) =>
      error ? reject(new Error(`${error.message}\n${stdout}`)) : resolve(stdout),
    ),
  );
}

/** Packing builds, and other tests are using the checkout's dist/ meanwhile. */
function copyOfSource() {
  const copy = scratchFolder();
  cpSync(ROOT, copy, { recursive: true, filter: (path) => !NOT_SOURCE.includes(relative(ROOT, path)) });
  return copy;
}

async function installed(source: string) {
  const app = scratchFolder();
  writeFileSync(join(app, 'package.json'), '{ "private": true }');
  await run(app, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', source);
  return app;
}

async function fromPack() {
  const copy = copyOfSource();
  symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'));
  return installed(join(copy, (await run(copy, 'npm', 'pack', '--silent')).trim()));
}

async function fromGit() {
  const copy = copyOfSource();
  const identity = ['user.name=test', 'user.email=test@example.invalid', 'commit.gpgsign=false'].flatMap((each) => [
    '-c',
    each,
  ]);
  await run(copy, 'git', 'init', '--quiet');
  await run(copy, 'git', 'add', '.');
  await run(copy, 'git', ...identity, 'commit', '--quiet', '--message', 'Copy');
  return installed(`git+${pathToFileURL(copy)}`);
}

function suite(install: () => Promise<string>, isThorough: boolean) {
  let app: string;
  beforeAll(async () => {
    app = await install();
    cpSync(join(__dirname, 'consumer'), app, { recursive: true });
  }, INSTALL_MS);

  test('it holds the build with its types, and no source', () => {
    const files = readdirSync(join(app, 'node_modules/cttm'));
    expect(files).toEqual(expect.arrayContaining(['LICENSE', 'dist', 'docs', 'policy.schema.json']));
    expect(files).not.toContain('src');
    expect(readFileSync(join(app, 'node_modules/cttm/dist/src/index.d.ts'), 'utf8')).toContain('openAuthority');
  });

  test('import and require give the same package, which loads a driver only when asked', async () => {
    expect(JSON.parse(await run(app, process.execPath, 'loading.mjs'))).toEqual({
      differing: [],
      refusal: { code: 'invalid', isImported: true, isRequired: true },
      inMemory: [],
      embedded: ['lmdb'],
    });
  });

  test("it reads Keycloak's default encryption, with the dependencies that an app gets", async () => {
    const [keys, keyPair] = [await keysOf('idp'), await keysOf('sp')];
    const xml = await encryptElement(responseXml('https://paas.example/sso/UTSA', { keys }), 'Assertion', keyPair);
    const given = { keyPair, metadata: metadataOf([keys]), SAMLResponse: encode(xml) };
    writeFileSync(join(app, 'sign-in.json'), JSON.stringify(given));
    expect(await run(app, process.execPath, 'sign-in.cjs')).toContain('/sso/UTSA/saml/finish?ticket=');
  });

  test('passport-saml and cttm share one node-saml, of the minor version whose internals are replaced', () => {
    const from = (name: string) => createRequire(join(app, 'node_modules', name, 'package.json'));
    const manifest = from('cttm').resolve('@node-saml/node-saml/package.json');
    expect(from('@node-saml/passport-saml').resolve('@node-saml/node-saml/package.json')).toBe(manifest);
    expect(JSON.parse(readFileSync(manifest, 'utf8')).version).toMatch(/^5\.2\./);
  });

  test("cttm apply, then cttm serve, gives Bob's decision over HTTP", async () => {
    const command = join(app, 'node_modules/.bin/cttm');
    await run(app, command, 'apply', join(ROOT, 'samples/policy.yaml'));
    const { url, shownKey, stop } = await start(app, { command });
    const key = await shownKey();
    const ask = (body: object) =>
      request(url).post('/tenants/AVIS/access/v1/evaluation').auth(key, { type: 'bearer' }).send(body);
    await ask(DISCOUNT).expect(200, { decision: true });
    await ask({ ...DISCOUNT, subject: { ...DISCOUNT.subject, id: 'dave' } }).expect(200, { decision: false });
    for (const path of ['/console/', '/sso', '/openapi.json']) await request(url).get(path).expect(200);
    expect(await stop()).toBe(0);
  });

  if (!isThorough) return;
  test("it works under an app's plain Jest", async () => {
    const report = await run(app, process.execPath, join(ROOT, 'node_modules/jest/bin/jest.js'), '--json', 'app.test');
    expect(JSON.parse(report)).toMatchObject({ success: true, numPassedTests: 1 });
  });

  test('its types compile strictly, for import and require, and tell the kinds of name apart', async () => {
    cpSync(join(app, 'types.mts'), join(app, 'types.cts'));
    const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
    const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--target', 'es2022', '--types', 'node'];
    expect(await run(app, process.execPath, tsc, ...flags, 'types.mts', 'types.cts')).toBe('');
  }, 180_000);

  test('its types compile under exactOptionalPropertyTypes, and optional fields take undefined', async () => {
    const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
    const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--target', 'es2022', '--types', 'node'];
    const exact = ['--exactOptionalPropertyTypes', '--skipLibCheck', 'false'];
    expect(await run(app, process.execPath, tsc, ...flags, ...exact, 'exact-types.mts', 'types.mts')).toBe('');
  }, 180_000);

  describeWith([MONGO], 'on MongoDB', () => {
    const mongo = useMongo();

    test("the guide's app compiles strictly, passes its own test, and goes through the guide's story", async () => {
      cpSync(join(ROOT, 'samples/projects'), join(app, 'projects'), { recursive: true });
      const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
      const flags = ['--strict', '--skipLibCheck', '--module', 'nodenext', '--target', 'es2022', '--types', 'node'];
      await run(app, process.execPath, tsc, ...flags, 'projects/start.ts', 'projects/policy.test.ts');
      expect(await run(app, process.execPath, '--test', 'projects/policy.test.js')).toMatch(/pass 1\b/);
      expect(await run(app, process.execPath, 'projects-story.cjs', mongo.freshUrl())).toBe('done\n');
    }, 180_000);
  });
}

describe('installed from npm pack', () => suite(fromPack, true));
describeWith([GIT], 'installed from a git URL', () => suite(fromGit, false));
