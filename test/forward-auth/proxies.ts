import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { type IncomingMessage, request } from 'node:http';
import { delimiter, dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { condaProgram } from '../../bench/servers/conda';
import { unusedPort } from '../../bench/servers/process';
import { PROXIES } from '../../samples/python/proxies';
import { findProgram } from '../support/programs';
import { eventually, scratchFolder } from '../support/scratch';

export const NGINX = {
  name: 'nginx',
  found: findProgram('nginx') ?? existsSync('/usr/sbin/nginx'),
  install: 'apt-get install nginx-light',
};
export const CADDY = { name: 'caddy', found: findProgram('caddy'), install: 'apt-get install caddy' };
export const TRAEFIK = {
  name: 'traefik',
  found: findProgram('traefik', 'micromamba'),
  install: 'micromamba install -c conda-forge traefik',
};

const findTraefik = condaProgram({ program: 'traefik', name: 'traefik', version: '3.7' });

/** A PATH that has this proxy. */
export async function pathWith(proxy: string) {
  return [process.env.PATH, proxy === 'traefik' ? dirname(await findTraefik()) : '/usr/sbin'].join(delimiter);
}

/** Sends the path as it is written, which fetch would not. */
export async function sendRaw(port: number, path: string, headers: Record<string, string> = {}, method = 'GET') {
  const sent = request({ host: '127.0.0.1', port, path, method, headers, agent: false }).end();
  const [answer] = (await once(sent, 'response')) as [IncomingMessage];
  return { status: answer.statusCode, headers: answer.headers, text: await text(answer) };
}

const running: ChildProcess[] = [];
afterEach(() => Promise.all(running.splice(0).map((child) => child.kill('SIGKILL') && once(child, 'exit'))));

/** Runs a proxy until the test ends. It is ready once it passes `host`'s request on, and so answers 401. */
async function run(commandFor: (folder: string, port: number) => string[], host: string) {
  const [folder, port] = [scratchFolder(), await unusedPort()];
  const [program = '', ...args] = commandFor(folder, port);
  const env = { PATH: await pathWith(program), XDG_CONFIG_HOME: folder, XDG_DATA_HOME: folder };
  const child = spawn(program, args, { cwd: folder, env });
  running.push(child);
  let said = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (said += chunk));
  const ask = () => sendRaw(port, '/tenants/AVIS/auth/discount', { Host: `${host}:${port}` });
  await eventually(async () => expect((await ask()).status).toBe(401), 30_000).catch((cause) => {
    throw new Error(`${program} is not ready: ${said}`, { cause });
  });
  return port;
}

/** The sample's configuration. Gives its port. */
export function startAppProxy(name: string, ports: { app: number; service: number }) {
  return run((folder, proxy) => PROXIES.get(name)!(folder, { ...ports, proxy }), 'avis.localhost');
}

/** A proxy in front of the service, with its default settings. It serves only the service's own host. Gives its port. */
export function startFront(name: string, service: number) {
  const url = `http://127.0.0.1:${service}`;
  return run((folder, port) => {
    // The sample's command is kept, and its file is written over.
    const command = PROXIES.get(name)!(folder, { proxy: port, app: 0, service });
    const routers = { cttm: { rule: 'Host(`127.0.0.1`)', service: 'cttm' } };
    const routes = { http: { routers, services: { cttm: { loadBalancer: { servers: [{ url }] } } } } };
    const site = `{\nadmin off\n}\nhttp://127.0.0.1:${port} {\nbind 127.0.0.1\nreverse_proxy ${url}\n}\n`;
    if (name === 'caddy') writeFileSync(join(folder, 'Caddyfile'), site);
    else writeFileSync(join(folder, 'routes.yml'), JSON.stringify(routes));
    return command;
  }, '127.0.0.1');
}
