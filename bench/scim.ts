// Provisions 50,000 users by SCIM over HTTP into a folder, and pages through them: npx tsx bench/scim.ts
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { Agent, type IncomingMessage, request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { text } from 'node:stream/consumers';
import { openAuthority } from 'cttm';
import { scimRouter } from 'cttm/express';
import express from 'express';

const USERS = 50_000;
const AT_ONCE = 8;
const LOOK_UPS = 2_000;

type Answer = { id: string; totalResults: number; Resources: { id: string }[]; members: unknown[] };

async function timed(what: string, requests: number, atOnce: number, ask: (n: number) => Promise<void>): Promise<void> {
  const delay = monitorEventLoopDelay({ resolution: 1 });
  delay.enable();
  const started = performance.now();
  const cpuBefore = process.cpuUsage();
  let next = 0;
  async function askInTurn(): Promise<void> {
    while (next < requests) await ask(next++);
  }
  await Promise.all(Array.from({ length: atOnce }, askInTurn));
  const seconds = (performance.now() - started) / 1_000;
  const { user, system } = process.cpuUsage(cpuBefore);
  delay.disable();
  console.log(
    `${what}: ${requests} requests in ${seconds.toFixed(2)} s (CPU ${((user + system) / 1e6).toFixed(2)} s), longest stall ${Math.round(delay.max / 1e6)} ms`,
  );
}

function expectCount(found: number, wanted: number): void {
  if (found !== wanted) throw new Error(`Found ${found}, and not ${wanted}.`);
}

async function main(): Promise<void> {
  const store = mkdtempSync(join(tmpdir(), 'cttm-bench-'));
  const authority = await openAuthority({ store });
  const { key } = await (await authority.createTenant('UTSA')).issueScimKey();
  const server = express()
    .use(scimRouter(authority, { rateLimits: { changes: Infinity } }))
    .listen(0, '127.0.0.1');
  await once(server, 'listening');
  const base = `http://127.0.0.1:${(server.address() as AddressInfo).port}/tenants/UTSA/scim/v2`;
  const agent = new Agent({ keepAlive: true });
  const headers = { authorization: `Bearer ${key}`, 'content-type': 'application/scim+json' };

  async function ask(method: string, path: string, body?: object): Promise<string> {
    const sent = request(base + path, { method, headers, agent }).end(JSON.stringify(body));
    const [response] = (await once(sent, 'response')) as [IncomingMessage];
    const answer = await text(response);
    if ((response.statusCode ?? 500) >= 300) throw new Error(answer);
    return answer;
  }
  const send = async (...asked: Parameters<typeof ask>): Promise<Answer> =>
    JSON.parse((await ask(...asked)) || '{}') as Answer;

  const ids: string[] = [];
  async function create(n: number): Promise<void> {
    const [userName, name] = [`user${n}@utsa.edu`, { givenName: 'User', familyName: `${n}` }];
    const emails = [{ type: 'work', value: userName, primary: true }];
    ids.push((await send('POST', '/Users', { userName, name, emails, externalId: `e${n}` })).id);
  }
  await timed('create the first half', USERS / 2, AT_ONCE, create);
  await timed('create the second half', USERS / 2, AT_ONCE, (n) => create(USERS / 2 + n));

  const seen = new Set<string>();
  await timed('page by 100', USERS / 100, 1, async (n) => {
    for (const { id } of (await send('GET', `/Users?count=100&startIndex=${100 * n + 1}`)).Resources) seen.add(id);
  });
  expectCount(seen.size, USERS);

  await timed('look up by userName, externalId or e-mail', LOOK_UPS, 1, async (n) => {
    const address = `"user${n * 20}@utsa.edu"`;
    const filters = [
      `userName eq ${address}`,
      `externalId eq "e${n * 20}"`,
      `emails[type eq "work"].value eq ${address}`,
    ];
    expectCount((await send('GET', `/Users?filter=${encodeURIComponent(filters[n % 3] as string)}`)).totalResults, 1);
  });
  await timed('a filter that reads every user', 1, 1, async () => {
    expectCount((await send('GET', '/Users?filter=userName+sw+%22user%22')).totalResults, USERS);
  });

  const group = `/Groups/${(await send('POST', '/Groups', { displayName: 'All' })).id}`;
  await timed('add them to a group by 100', USERS / 100, 1, async (n) => {
    const value = ids.slice(100 * n, 100 * n + 100).map((id) => ({ value: id }));
    await send('PATCH', group, { Operations: [{ op: 'add', path: 'members', value }] });
  });
  let whole = '';
  await timed('read that group', 1, 1, async () => void (whole = await ask('GET', group)));
  expectCount((JSON.parse(whole) as Answer).members.length, USERS);

  agent.destroy();
  server.close();
  await authority.close();
  rmSync(store, { recursive: true });
}

void main();
