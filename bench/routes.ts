import { fork } from 'node:child_process';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { openAuthority } from 'cttm';
import { createGuard } from 'cttm/express';
import express, { type RequestHandler } from 'express';
import { type Rate, ratesInTurns } from './load';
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

export interface Share {
  open: number;
  share: number;
}

async function compare(open: number, guarded: number, headers: object): Promise<Share> {
  const targets = [open, guarded].map((port) => ({ url: `http://127.0.0.1:${port}/cars`, headers }));
  const [unguarded, { share }] = (await ratesInTurns(targets, 15_000)) as [Rate, Rate];
  return { open: unguarded.rate, share };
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
