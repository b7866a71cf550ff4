// A route guarded for a user who signed in by SAML, against the same route with the host's session alone.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { openAuthority } from 'cttm';
import { createGuard, ssoRouter } from 'cttm/express';
import express, { type RequestHandler } from 'express';
import session from 'express-session';
import { encode, idIn, keysOf, messageIn, metadataOf, responseXml } from '../test/sso/provider';
import { Visitor } from '../test/sso/visitor';
import { type Rate, ratesInTurns } from './load';
import { MongoServer } from './servers/mongo';
import { permissionName, populate, tenantName } from './workload';

const TENANTS = 10;

interface Served {
  open: string;
  guarded: string;
  cookie: string;
}

async function signIn(base: string): Promise<string> {
  const visitor = new Visitor();
  const { location } = await visitor.send(`${base}/login`);
  const xml = responseXml(base, { keys: await keysOf('idp'), requestId: idIn(messageIn(location!)), nameId: 'user0' });
  await visitor.follow(visitor.postAcross(`${base}/saml/acs`, { SAMLResponse: encode(xml) }));
  return `connect.sid=${visitor.cookies.get('connect.sid')}`;
}

/** Two apps on one session store, which differ only in the guard. */
async function serve(store: string): Promise<Served> {
  const authority = await openAuthority({ store });
  await populate(authority, TENANTS);
  await authority.tenant(tenantName(0)).configureSso({ saml: { metadata: metadataOf([await keysOf('idp')]) } });
  const sessions = session({ secret: 'for the benchmark', resave: false, saveUninitialized: false });
  async function listen(...guards: RequestHandler[]): Promise<string> {
    const app = express().use(sessions);
    const server = app.get('/cars', ...guards, (_req, res) => void res.json({ cars: 3 })).listen(0, '127.0.0.1');
    await once(server, 'listening');
    const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    app.use('/sso', ssoRouter(authority, { baseUrl: `${origin}/sso` }));
    return origin;
  }
  const [open, guarded] = [await listen(), await listen(createGuard(authority).require(permissionName(0, 0)))];
  return { open, guarded, cookie: await signIn(`${guarded}/sso/${tenantName(0)}`) };
}

export async function signedIn(): Promise<Rate[]> {
  const mongo = new MongoServer();
  await mongo.start();
  const server = fork(__filename, [mongo.freshUrl()]);
  try {
    const [{ open, guarded, cookie }] = (await once(server, 'message')) as [Served];
    const targets = [open, guarded].map((origin) => ({ url: `${origin}/cars`, headers: { cookie } }));
    return await ratesInTurns(targets, 30_000);
  } finally {
    server.kill();
    await mongo.remove();
  }
}

if (require.main === module) void serve(process.argv[2]!).then((served) => process.send?.(served));
