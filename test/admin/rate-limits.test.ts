import { request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setImmediate as turn } from 'node:timers/promises';
import { RateLimit } from '../../src/authority/callers/rate-limits';
import { Semaphore } from '../../src/base/semaphore';
import { engineOf } from '../support/engine';
import { open } from '../support/example';
import { scratchFolder } from '../support/scratch';
import { expectProblem, itemsOf, serve, serveExample } from './support';

let now: number;
beforeEach(() => {
  now = Date.parse('2030-01-01T00:00:15Z');
  jest.spyOn(Date, 'now').mockImplementation(() => now);
});
afterEach(() => jest.restoreAllMocks());

test('a tenant past its rate gets 429 until the next minute, and nobody else does', async () => {
  const { ann, carol, operator } = await serveExample({ rateLimits: { reads: 2, changes: 1 } });
  await ann.get('/tenants/AVIS').expect(200);
  await ann.get('/tenants/avis/users').expect(200);
  const res = await expectProblem(ann.get('/tenants/Avis'), 429, 'limit', 'AVIS may make at most 2 reads a minute');
  expect(res.headers['retry-after']).toBe('45');
  await ann.put('/tenants/AVIS/users/dave').expect(200);
  await ann.put('/tenants/AVIS/users/eve').expect(429);
  await carol.get('/tenants/UTSA').expect(200);
  expect(await itemsOf(operator.get('/tenants/AVIS/users'))).toEqual(['ann@AVIS', 'dave@AVIS']);
  now += 45_000;
  await ann.get('/tenants/AVIS').expect(200);
});

test("strangers, plain users and forged requests cannot spend a tenant's rate", async () => {
  const { as, ann, carol, avis } = await serveExample({ rateLimits: { reads: 1, changes: 1 } });
  await avis.create('dave@AVIS');
  for (const client of [as(), carol, as('dave@AVIS')]) {
    await client.get('/tenants/AVIS');
    await client.get('/tenants');
    await client.put('/tenants/AVIS/users/eve');
  }
  await ann.put('/tenants/AVIS/users/eve').set('Sec-Fetch-Site', 'cross-site').expect(403);
  await as('dave@AVIS').get('/tenants').expect(429);
  await ann.get('/tenants').expect(200);
  await ann.get('/tenants/AVIS').expect(200);
  await ann.put('/tenants/AVIS/users/eve').expect(200);
});

test('authorities on one store share the count', async () => {
  const [store, options] = [scratchFolder(), { rateLimits: { reads: 3 } }];
  const { ann } = await serveExample(options, { store });
  const elsewhere = (await serve(await open({ store }), options))('ann@AVIS');
  const statuses = [];
  for (const client of [ann, elsewhere, ann, elsewhere, ann]) statuses.push((await client.get('/tenants/AVIS')).status);
  expect(statuses).toEqual([200, 200, 200, 429, 429]);
});

test('a burst gets exactly the limit, at about a hundred writes', async () => {
  const engine = engineOf(await open());
  const increment = jest.spyOn(engine.records, 'increment');
  const limit = new RateLimit(engine, 'reads', 1_005);
  const results = await Promise.allSettled(Array.from({ length: 1_200 }, () => limit.spend('AVIS')));
  expect(results.filter(({ status }) => status === 'fulfilled')).toHaveLength(1_005);
  expect(increment).toHaveBeenCalledTimes(101);
});

test('with the counter out of reach, each process counts alone', async () => {
  const { ann, authority } = await serveExample({ rateLimits: { reads: 1 } });
  jest.spyOn(engineOf(authority).records, 'increment').mockRejectedValue(new Error('down'));
  await ann.get('/tenants/AVIS').expect(200);
  await ann.get('/tenants/AVIS').expect(429);
});

test("four of a tenant's requests run at once, and other tenants do not wait for them", async () => {
  const turns = new Semaphore();
  const finishers: (() => void)[] = [];
  const burst = Array.from({ length: 5 }, () =>
    turns.take('AVIS', () => new Promise<void>((end) => finishers.push(end))),
  );
  expect(await turns.take('UTSA', async () => 'served')).toBe('served');
  expect(finishers).toHaveLength(4);
  finishers[0]!();
  await burst[0];
  await turn();
  expect(finishers).toHaveLength(5);
});

test('clients that hang up, in their turn or before it, give the turn back', async () => {
  const { as, ann, authority } = await serveExample();
  const refusals = new Promise((resolve) => {
    let count = 0;
    authority.on('refusal', () => ++count === 10 && resolve(count));
  });
  const { port } = as.server.address() as AddressInfo;
  const headers = { Cookie: 'user=ann@AVIS', 'Content-Type': 'application/json', 'Content-Length': 99 };
  const target = { host: '127.0.0.1', port, path: '/admin/tenants/AVIS/trusts/UTSA/alpha', method: 'PUT', headers };
  const clients = [];
  while (clients.length < 10) {
    const client = request(target).on('error', () => undefined);
    clients.push(client);
    client.write('{}');
    await new Promise((resolve) => as.server.once('request', resolve));
  }
  for (const client of clients.reverse()) client.destroy();
  await refusals;
  await ann.put('/tenants/AVIS/users/dave').expect(200);
  expect(await itemsOf(ann.get('/tenants/AVIS/trusts'))).toEqual([]);
});
