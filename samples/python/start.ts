import { type ChildProcess, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { type AddressInfo, connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { openAuthority } from 'cttm';
import { demoProvider } from '../provider/app';
import { createSigner, type Signer } from '../provider/saml';
import { connectProviders, seed } from '../setup';
import { listen } from '../shared/listen';
import { type Ports, PROXIES } from './proxies';

// Runs `cttm serve`, the demo identity provider, the Python app and a proxy, on a store that goes when they stop.

const folder = mkdtempSync(join(tmpdir(), 'cttm-sample-'));
const children: ChildProcess[] = [];

function stop(reason?: string): never {
  if (reason) console.error(`The sample has stopped. ${reason}`);
  for (const child of children) child.kill();
  rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  process.exit(reason ? 1 : 0);
}

async function freePorts(): Promise<Ports> {
  const servers = [0, 1, 2].map(() => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const [proxy = 0, app = 0, service = 0] = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return { proxy, app, service };
}

async function isOpen(port: number): Promise<boolean> {
  const socket = connect(port, '127.0.0.1');
  const opened = await once(socket, 'connect').catch(() => undefined);
  socket.destroy();
  return opened !== undefined;
}

/** Resolves once the program listens. What it says is shown only if it ends. */
async function run([program = '', ...args]: string[], port: number): Promise<void> {
  const own = { XDG_CONFIG_HOME: folder, XDG_DATA_HOME: folder, CTTM_OPERATOR_KEY: randomBytes(32).toString('hex') };
  const env = { ...own, PATH: `${process.env.PATH}:/usr/sbin`, HOME: process.env.HOME };
  const child = spawn(program, args, { cwd: folder, env, stdio: ['ignore', 'ignore', 'pipe'] });
  children.push(child);
  let said = '';
  child.stderr.on('data', (chunk) => (said = (said + chunk).slice(-2_000)));
  child.on('error', () => stop(`It needs ${program} on the PATH.`)).on('exit', () => stop(`${program} ended. ${said}`));
  while (!(await isOpen(port))) await sleep(100);
}

async function start(proxyName = 'nginx'): Promise<void> {
  const proxy = PROXIES.get(proxyName) ?? stop('The proxy must be nginx, caddy or traefik.');
  const provider = await listen('localhost', 0);
  const ports = await freePorts();
  // Browsers send a host's cookies to all of its ports, so the app and the service need different names.
  const [service, app] = [`http://127.0.0.1:${ports.service}`, `http://avis.localhost:${ports.proxy}`];

  const signers = new Map<string, Signer>();
  for (const tenant of ['AVIS', 'UTSA']) {
    signers.set(tenant, await createSigner(tenant, provider.origin, `${service}/sso`));
  }
  provider.serve(demoProvider(signers));
  const authority = await openAuthority({ store: join(folder, 'cttm-data') });
  await seed(authority);
  await connectProviders(authority, signers);
  await authority.tenant('AVIS').configure({ redirectUris: [`${app}/_cttm/callback`] });
  await authority.close();

  const cttm = join(__dirname, '../../dist/src/cli/main.js');
  await Promise.all([
    run([process.execPath, cttm, 'serve', '--port', String(ports.service)], ports.service),
    run(['python3', join(__dirname, 'app.py'), String(ports.app)], ports.app),
    run(proxy(folder, ports), ports.proxy),
  ]);
  console.log(`AVIS's app is at ${app}/ behind ${proxyName}. Sign in as Bob, whose organisation is UTSA.`);
  console.log(`The console is at ${service}/console/ and the store in ${folder}. Ctrl+C stops all, and deletes it.`);
}

for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => stop());
start(process.argv[2]).catch((error: Error) => stop(error.message));
