import { fork } from 'node:child_process';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { openAuthority } from 'cttm';
import { createGuard } from 'cttm/express';
import express, { type RequestHandler } from 'express';
import { requirePeer } from './peers';
import { median } from './timing';
import { permissionName, tenantName, userName } from './workload';

interface Served {
  open: number;
  guarded: number;
  least: number;
  key: string;
}

/** The least that any guard does: it reads a header, and sets `req.access`. */
const leastGuard: RequestHandler = (req, _res, next) => {
  req.access = { user: req.headers.authorization ?? '' } as typeof req.access;
  next();
};

/** Apps that differ only in the guard. */
async function serve(store: string): Promise<Served> {
  const authority = await openAuthority({ store });
  const { key } = await authority.tenant(tenantName(0)).issueKey(userName(0, 0));
  const guard = createGuard(authority, { user: () => userName(0, 0) });
  async function listen(...guards: RequestHandler[]): Promise<number> {
    const server = express()
      .get('/cars', ...guards, (_req, res) => void res.json({ cars: 3 }))
      .listen(0, '127.0.0.1');
    await once(server, 'listening');
    return (server.address() as AddressInfo).port;
  }
  return {
    open: await listen(),
    least: await listen(leastGuard),
    guarded: await listen(guard.require(permissionName(0, 0))),
    key,
  };
}

async function requestsPerSecond(port: number, headers: object): Promise<number> {
  const amount = 1_000;
  const options = { url: `http://127.0.0.1:${port}/cars`, headers, connections: 20, amount, sampleInt: 5 };
  const started = performance.now();
  const result = await requirePeer('autocannon')(options);
  if (result['2xx'] !== amount) throw new Error('Some requests were not answered with 200.');
  return (1_000 * amount) / (performance.now() - started);
}

export interface Share {
  open: number;
  share: number;
}

/** Many short runs in turns, since the difference is smaller than the machine's drift. */
async function compare(open: number, guarded: number, headers: object): Promise<Share> {
  const [rates, shares]: [number[], number[]] = [[], []];
  for (let round = -15; round < 61; round++) {
    const rate = new Map<number, number>();
    for (const port of round % 2 === 0 ? [open, guarded] : [guarded, open])
      rate.set(port, await requestsPerSecond(port, headers));
    if (round < 0) continue;
    rates.push(rate.get(open)!);
    shares.push(rate.get(guarded)! / rate.get(open)!);
  }
  return { open: median(rates), share: median(shares) };
}

export async function routes(store: string): Promise<Record<string, Share>> {
  const server = fork(__filename, [store]);
  try {
    const [{ open, guarded, least, key }] = (await once(server, 'message')) as [Served];
    return {
      'a middleware that only reads a header and sets `req.access`': await compare(open, least, {}),
      "the guard, with the app's own sign-in": await compare(open, guarded, {}),
      'the guard, with a key': await compare(open, guarded, { authorization: `Bearer ${key}` }),
    };
  } finally {
    server.kill();
  }
}

if (require.main === module) void serve(process.argv[2]!).then((served) => process.send?.(served));
