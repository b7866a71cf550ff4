import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export interface Ports {
  proxy: number;
  app: number;
  service: number;
}

/** One of the configurations in this folder, with other ports. */
function withPorts(file: string, { proxy, app, service }: Ports): string {
  const ports: Record<string, number> = { ':8000': proxy, ':8001': app, ':8080': service };
  return readFileSync(join(__dirname, file), 'utf8').replace(/:80(00|01|80)\b/g, (port) => `:${ports[port]}`);
}

function nginx(folder: string, ports: Ports): string[] {
  const scratch = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path ${kind};`);
  const http = `access_log off; ${scratch.join(' ')}\n${withPorts('nginx.conf', ports)}`;
  writeFileSync(join(folder, 'nginx.conf'), `daemon off; master_process off; pid pid; events {} http { ${http} }`);
  return ['nginx', '-p', folder, '-c', 'nginx.conf', '-e', 'stderr'];
}

function caddy(folder: string, ports: Ports): string[] {
  const file = join(folder, 'Caddyfile');
  writeFileSync(file, `{\n\tadmin off\n}\n\n${withPorts('Caddyfile', ports)}`);
  return ['caddy', 'run', '--config', file];
}

function traefik(folder: string, ports: Ports): string[] {
  const file = join(folder, 'routes.yml');
  writeFileSync(file, withPorts('traefik-routes.yml', ports));
  const quiet = ['--global.checkNewVersion=false', '--global.sendAnonymousUsage=false'];
  return [
    'traefik',
    ...quiet,
    `--entryPoints.web.address=127.0.0.1:${ports.proxy}`,
    `--providers.file.filename=${file}`,
  ];
}

/** Each writes its configuration into a folder, and gives the command that runs it there. */
export const PROXIES = new Map(Object.entries({ nginx, caddy, traefik }));
