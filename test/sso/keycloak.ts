import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { findProgram, type Need } from '../support/programs';
import { freePort, ROOT } from '../support/scratch';

const VERSION = '26.7.3';
const CACHE = join(ROOT, '.cache');
const HOME = join(CACHE, `keycloak-${VERSION}`);
const START_MS = 900_000;
const run = promisify(execFile);

export const KEYCLOAK: Need = {
  name: 'Java 17 or later, and Maven to fetch Keycloak',
  found: findProgram('java') && (existsSync(HOME) || findProgram('mvn')),
  install: 'apt-get install default-jre-headless maven',
};

/** It is unpacked aside and then moved, so that an install that was cut short is not taken for one. */
async function install() {
  mkdirSync(CACHE, { recursive: true });
  const folder = mkdtempSync(join(CACHE, 'download-'));
  try {
    const artifact = `-Dartifact=org.keycloak:keycloak-quarkus-dist:${VERSION}:tar.gz`;
    const goal = 'org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy';
    await run('mvn', ['-q', '-B', goal, artifact, `-DoutputDirectory=${folder}`], { cwd: folder });
    await run('tar', ['-xzf', `keycloak-quarkus-dist-${VERSION}.tar.gz`], { cwd: folder });
    renameSync(join(folder, `keycloak-${VERSION}`), HOME);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Inside `describeWith([KEYCLOAK], …)`: a server on loopback for that block. Gives a way to make realms in it. */
export function useKeycloak() {
  const password = randomUUID();
  let [origin, log] = ['', ''];
  let child: ChildProcess | undefined;

  beforeAll(async () => {
    if (!existsSync(HOME)) await install();
    const port = await freePort();
    origin = `http://127.0.0.1:${port}`;
    const flags = ['--http-host=127.0.0.1', `--http-port=${port}`, '--cache=local', '--db=dev-mem'];
    const env = {
      ...process.env,
      KC_BOOTSTRAP_ADMIN_USERNAME: 'admin',
      KC_BOOTSTRAP_ADMIN_PASSWORD: password,
      JAVA_OPTS_KC_HEAP: '-Xmx512m',
      JAVA_OPTS_APPEND: '-XX:TieredStopAtLevel=1',
    };
    // In a group of its own, since the script runs Java twice.
    child = spawn(join(HOME, 'bin/kc.sh'), ['start-dev', ...flags], { env, detached: true });
    for (const stream of [child.stdout!, child.stderr!]) stream.on('data', (text) => (log += text));
    while (!(await token().catch(() => undefined))) {
      if (child.exitCode !== null) throw new Error(`Keycloak did not start:\n${log}`);
      await sleep(1_000);
    }
  }, START_MS);

  afterAll(async () => {
    if (child?.pid === undefined || child.exitCode !== null) return;
    process.kill(-child.pid, 'SIGKILL');
    await once(child, 'exit');
  });

  async function token() {
    const body = new URLSearchParams({ grant_type: 'password', client_id: 'admin-cli', username: 'admin', password });
    const response = await fetch(`${origin}/realms/master/protocol/openid-connect/token`, { method: 'POST', body });
    return ((await response.json()) as { access_token?: string }).access_token;
  }

  async function call(method: string, path: string, body?: object | string) {
    const response = await fetch(`${origin}/admin/realms${path}`, {
      method,
      headers: { authorization: `Bearer ${await token()}`, 'content-type': 'application/json' },
      body: typeof body === 'object' ? JSON.stringify(body) : body,
    });
    const text = await response.text();
    if (!response.ok) throw new Error(`Keycloak answered ${method} ${path} with ${response.status}: ${text}`);
    return text ? JSON.parse(text) : response.headers.get('location')?.split('/').pop();
  }

  return async function createRealm() {
    const realm = randomUUID();
    await call('POST', '', { realm, enabled: true });
    const admin = (method: string, path: string, body?: object | string) => call(method, `/${realm}${path}`, body);
    return {
      issuer: `${origin}/realms/${realm}`,
      admin,
      /** Gives the user's id. The password is the name. */
      addUser: (username: string, lastName: string): Promise<string> =>
        admin('POST', '/users', {
          username,
          firstName: username,
          lastName,
          email: `${username}@utsa.edu`,
          emailVerified: true,
          enabled: true,
          credentials: [{ type: 'password', value: username }],
        }),
      /** A new signing key, which takes over at once. */
      rotateKey: () =>
        admin('POST', '/components', {
          name: 'next',
          providerId: 'rsa-generated',
          providerType: 'org.keycloak.keys.KeyProvider',
          config: { priority: ['200'] },
        }),
    };
  };
}
