import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Authority, openAuthority } from 'cttm';
import { adminRouter, createGuard, decisionRouter } from 'cttm/express';
import express from 'express';
import { type Ask, type Shape, SHAPES } from './hostile-shapes';
import { collectGarbage } from './timing';

export interface Harm {
  /** The statuses that A got. */
  answers: string;
  seconds: number;
  slowestChangeMs: number;
  longestStallMs: number;
}

interface Target {
  shape: string;
  url: string;
  keys: Record<'A' | 'limited' | 'B', string>;
}

function ask(url: string, key: string, { method, body, headers, isCutOff }: Omit<Ask, 'path'>): Promise<number> {
  return new Promise((resolve, reject) => {
    const length = Buffer.byteLength(body ?? '') + (isCutOff ? 100 : 0);
    const sent = request(url, {
      method,
      headers: {
        authorization: `Bearer ${key}`,
        'content-type': 'application/json',
        'content-length': length,
        ...headers,
      },
    });
    sent.on('response', (response) => response.resume().on('end', () => resolve(response.statusCode ?? 0)));
    sent.on('error', isCutOff ? () => resolve(0) : reject);
    if (isCutOff) sent.write(body, () => setTimeout(() => sent.destroy(), 100));
    else sent.end(body);
  });
}

/** In a process of its own, so that making the requests costs the server nothing. */
async function runClient({ shape, url, keys }: Target): Promise<Omit<Harm, 'longestStallMs'>> {
  const { asks, meanwhile, pauseMs = 0 } = SHAPES[shape] as Shape;
  const asA = (each: Ask): Promise<number> =>
    ask(`${url}/tenants/A${each.path}`, each.isLimited ? keys.limited : keys.A, each);
  const prepared = asks();
  let [isOver, slowestChangeMs] = [false, 0];
  async function asB(): Promise<void> {
    for (let count = 0; !isOver || count < 4; count++) {
      if (count > 0) await sleep(25);
      const started = performance.now();
      const changed = await ask(`${url}/tenants/B/users/u`, keys.B, { method: count % 2 ? 'DELETE' : 'PUT' });
      slowestChangeMs = Math.max(slowestChangeMs, performance.now() - started);
      const checked = await ask(`${url}/guarded`, keys.B, { method: 'GET' });
      if (changed !== 200 || checked !== 200) throw new Error(`The other tenant got ${changed} and ${checked}.`);
    }
  }
  async function keepAsking(): Promise<void> {
    for (let count = 0; meanwhile && !isOver; await sleep(pauseMs)) await asA(meanwhile(count++));
  }
  process.send?.('starting');
  const started = performance.now();
  const answering = Promise.all(prepared.map(asA)).finally(() => (isOver = true));
  const [statuses] = await Promise.all([answering, asB(), keepAsking()]);
  const answers = [...new Set(statuses.filter(Boolean))].sort().join(', ');
  return { answers, seconds: (performance.now() - started) / 1_000, slowestChangeMs };
}

async function populate(authority: Authority, { policy }: Shape): Promise<Target['keys']> {
  const a = await authority.createTenant('A', { admin: 'admin@A' });
  const b = await authority.createTenant('B', { admin: 'admin@B' });
  await a.create('r#A');
  await a.grant('r#A', { to: 'admin@A' });
  await a.grant('tenant.check%A', { to: 'r#A' });
  await a.trust('B', 'gamma');
  await b.decline('A', 'gamma');
  const changes = policy?.() ?? [];
  for (let at = 0; at < changes.length; at += 50_000) await a.apply(changes.slice(at, at + 50_000));
  const [full, limited, ofB] = [
    a.issueKey('admin@A'),
    a.issueKey('admin@A', { roles: ['r#A'] }),
    b.issueKey('admin@B'),
  ];
  return { A: (await full).key, limited: (await limited).key, B: (await ofB).key };
}

/** Tenant A does its worst over HTTP, while tenant B changes a user and passes a guard every 25 ms. */
export async function hostile(shape: string): Promise<Harm> {
  const store = mkdtempSync(join(tmpdir(), 'cttm-bench-'));
  const authority = await openAuthority({ store, quotas: SHAPES[shape]?.quotas });
  try {
    const keys = await populate(authority, SHAPES[shape] as Shape);
    const server = express()
      .use(adminRouter(authority), decisionRouter(authority))
      .get('/guarded', createGuard(authority).require('tenant.read%B'), (_, res) => void res.end())
      .listen(0, '127.0.0.1');
    await once(server, 'listening');
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    // The router loads its routes, and the readers of files, as they are first needed.
    await ask(`${url}/tenants/B/policy`, keys.B, { method: 'GET' });

    const client = fork(__filename, [JSON.stringify({ shape, url, keys })], {
      execArgv: [...process.execArgv, '--max-old-space-size=4096'],
    });
    const failed = once(client, 'exit').then(() => Promise.reject(new Error(`The client failed: ${shape}`)));
    collectGarbage();
    await Promise.race([once(client, 'message'), failed]);
    const delay = monitorEventLoopDelay({ resolution: 1 });
    delay.enable();
    const [seen] = await Promise.race([once(client, 'message'), failed]);
    return { ...seen, longestStallMs: delay.max / 1e6 };
  } finally {
    await authority.close();
    rmSync(store, { recursive: true, force: true });
  }
}

if (require.main === module) {
  void runClient(JSON.parse(process.argv[2] as string)).then((seen) => process.send?.(seen, () => process.exit(0)));
}
