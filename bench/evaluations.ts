// The evaluation route of `cttm serve`, against servers that only parse the same body and answer.
import { type ChildProcess, fork, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { openAuthority } from 'cttm';
import express from 'express';
import { type Rate, ratesInTurns } from './load';
import { populate, tenantName, userName } from './workload';

const TENANTS = 10;
const PATH = `/tenants/${tenantName(0)}/access/v1/evaluation`;
const MAIN = join(__dirname, '../dist/src/cli/main.js');

const BARE: Record<string, () => RequestListener> = {
  'bare `node:http`': () => (req, res) => {
    const chunks: Buffer[] = [];
    req.on('data', (chunk: Buffer) => chunks.push(chunk));
    req.on('end', () => {
      const decision = 'subject' in JSON.parse(Buffer.concat(chunks).toString());
      res.setHeader('Content-Type', 'application/json').end(JSON.stringify({ decision }));
    });
  },
  'bare Express': () =>
    express().post(PATH, express.json(), (req, res) => void res.json({ decision: 'subject' in req.body })),
};

async function keyIn(store: string): Promise<string> {
  const authority = await openAuthority({ store });
  await populate(authority, TENANTS);
  const tenant = authority.tenant(tenantName(0));
  await tenant.grant(`tenant.check%${tenantName(0)}`, { to: userName(0, 1) });
  const { key } = await tenant.issueKey(userName(0, 1));
  await authority.close();
  return key;
}

async function urlIn(log: string, service: ChildProcess): Promise<string> {
  for (; service.exitCode === null; await sleep(50)) {
    const url = /http:\/\/127\.0\.0\.1:\d+/.exec(readFileSync(log, 'utf8'))?.[0];
    if (url) return url;
  }
  throw new Error(`cttm serve has ended:\n${readFileSync(log, 'utf8')}`);
}

/** The service is as it comes: it checks a key, counts metrics, and logs each request to a file. */
export async function evaluations(): Promise<Record<string, Rate>> {
  const folder = mkdtempSync(join(tmpdir(), 'cttm-bench-'));
  const [store, log] = [join(folder, 'store'), join(folder, 'log')];
  const headers = { authorization: `Bearer ${await keyIn(store)}`, 'content-type': 'application/json' };
  const output = openSync(log, 'a');
  const service = spawn(process.execPath, [MAIN, 'serve', '--store', store, '--port', '0'], {
    stdio: ['ignore', output, output],
  });
  const bare = Object.keys(BARE).map((name) => fork(__filename, [name]));
  try {
    const origins = await Promise.all([
      ...bare.map(async (child) => (await once(child, 'message'))[0] as string),
      urlIn(log, service),
    ]);
    const body = JSON.stringify({
      subject: { type: 'user', id: 'user0' },
      action: { name: 'perm0' },
      resource: { type: 'tenant', id: tenantName(0) },
    });
    const targets = origins.map((origin) => ({ url: origin + PATH, method: 'POST', headers, body }));
    for (const { url, ...request } of targets) {
      const answer = await (await fetch(url, request)).text();
      if (answer !== '{"decision":true}') throw new Error(`Wrong answer from ${url}: ${answer}`);
    }
    const rates = await ratesInTurns(targets, 30_000);
    return Object.fromEntries([...Object.keys(BARE), '`cttm serve`'].map((name, at) => [name, rates[at]!]));
  } finally {
    await Promise.all([service, ...bare].map((child) => child.kill() && once(child, 'exit')));
    rmSync(folder, { recursive: true, force: true });
  }
}

if (require.main === module) {
  const server = createServer(BARE[process.argv[2]!]!()).listen(0, '127.0.0.1', () =>
    process.send?.(`http://127.0.0.1:${(server.address() as AddressInfo).port}`),
  );
}
