import { once } from 'node:events';
import { get } from 'node:http';
import type { AddressInfo } from 'node:net';
import { type Change, openAuthority } from 'cttm';
import { adminRouter } from 'cttm/express';
import express from 'express';
import { type Stalled, timeStalls } from './timing';

const USERS = 100_000;
const OPERATOR_KEY = 'only-for-this-benchmark';

export interface Stall extends Stalled {
  request: string;
}

/** Adds a tenant of 100,000 users with two roles each, whose base role has a partner's permission. */
export async function addLargeTenant(store: string): Promise<void> {
  const authority = await openAuthority({ store });
  const [large, partner] = [await authority.createTenant('large'), await authority.createTenant('partner')];
  await partner.create('discount%partner');
  await partner.trust('large', 'gamma', { scope: ['discount%partner'] });
  const changes: Change[] = [];
  const create = (name: string): unknown => changes.push({ op: 'create', name });
  const grant = (what: string, to: string): unknown => changes.push({ op: 'grant', what, to });
  for (const name of ['member#large', 'enter%large']) create(name);
  for (const what of ['enter%large', 'discount%partner']) grant(what, 'member#large');
  for (let team = 0; team < 10; team++) create(`team${team}#large`);
  for (let user = 0; user < USERS; user++) {
    create(`user${user}@large`);
    for (const role of ['member#large', `team${user % 10}#large`]) grant(role, `user${user}@large`);
  }
  await large.apply(changes);
  await authority.close();
}

export async function stalls(store: string): Promise<Stall[]> {
  const authority = await openAuthority({ store });
  const server = express()
    .use(adminRouter(authority, { operatorKey: OPERATOR_KEY }))
    .listen(0, '127.0.0.1');
  await once(server, 'listening');
  async function ask(path: string): Promise<void> {
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/tenants/${path}`;
    const [response] = await once(get(url, { headers: { authorization: `Bearer ${OPERATOR_KEY}` } }), 'response');
    if (response.statusCode !== 200) throw new Error(`${path} was answered with ${response.statusCode}.`);
    await once(response.resume(), 'end');
  }

  const requests: Record<string, () => Promise<unknown>> = {
    'holders of a permission': () => ask('large/holders?permission=enter%25large'),
    "holders of a partner's permission, as the partner sees them": () =>
      ask('partner/holders?permission=discount%25partner'),
    'a page of grants': () => ask('large/grants'),
    'a page of the audit trail': () => ask('large/audit'),
    'preview of removing a trust': () =>
      authority.tenant('partner').apply([{ op: 'untrust', trustee: 'large', type: 'gamma' }], { dryRun: true }),
    "preview of removing everyone's role": () =>
      authority.tenant('large').apply([{ op: 'remove', name: 'member#large' }], { dryRun: true }),
    export: () => ask('large/policy'),
    'deleting the tenant': () => authority.deleteTenant('large'),
  };
  await ask('large'); // The router loads its routes as it starts.
  const results: Stall[] = [];
  for (const [request, make] of Object.entries(requests)) results.push({ request, ...(await timeStalls(make)) });
  server.close();
  await authority.close();
  return results;
}
