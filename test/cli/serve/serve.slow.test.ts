import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { request as httpRequest } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import request from 'supertest';
import { appKey, DISCOUNT } from '../../decisions/support';
import { eventually, scratchFolder } from '../../support/scratch';
import { exampleFolder, launch, start } from './service';

const EVALUATION = '/tenants/AVIS/access/v1/evaluation';
const OPERATOR = { CTTM_OPERATOR_KEY: 'from-the-environment' };
const bearer = (key: string) => ({ Authorization: `Bearer ${key}` });

/** The statuses of the admin API and of a decision route. */
const statusesWith = async (url: string, key: string) => [
  (await request(url).get('/tenants').set(bearer(key))).status,
  (await request(url).post(EVALUATION).set(bearer(key)).send(DISCOUNT)).status,
];
const [ACCEPTED, REFUSED] = [200, 401].map((status) => [status, status]);

test('the operator key is shown once, stored as a hash, shared, and can be replaced or overruled', async () => {
  const folder = scratchFolder();
  const first = await start(folder);
  const key = await first.shownKey();
  expect(first.lines('listening')[0].address).toBe('127.0.0.1');
  expect(await statusesWith(first.url, key)).toEqual(ACCEPTED);
  expect(await first.stop()).toBe(0);
  expect(first.output.stdout).not.toContain(key);
  expect(readFileSync(join(folder, 'cttm-data/data.mdb')).includes(key)).toBe(false);

  const second = await start(folder);
  expect(await statusesWith(second.url, key)).toEqual(ACCEPTED);
  expect(second.output.stderr).toBe('');

  const busy = launch(folder, { args: ['--port', new URL(second.url).port, '--new-operator-key'] });
  expect(await busy.exited).toBe(2);
  expect(busy.output.stderr).toMatch(/^cttm: Cannot listen on port \d+ of 127.0.0.1: the port is in use.*--port.\n$/);

  const third = await start(folder, { args: ['--new-operator-key', '--json'] });
  const newKey = await third.shownKey();
  expect(JSON.parse(third.output.stderr)).toEqual({ operatorKey: newKey });
  await eventually(async () => expect(await statusesWith(second.url, newKey)).toEqual(ACCEPTED));
  expect(await statusesWith(second.url, key)).toEqual(REFUSED);

  const fourth = await start(folder, { env: OPERATOR });
  expect(await statusesWith(fourth.url, OPERATOR.CTTM_OPERATOR_KEY)).toEqual(ACCEPTED);
  expect(await statusesWith(fourth.url, newKey)).toEqual(REFUSED);
  await eventually(async () => expect(await statusesWith(second.url, newKey)).toEqual(REFUSED));
  expect(fourth.output.stderr).toBe('');
});

test('of two processes that start at once, one makes the key for both', async () => {
  const folder = scratchFolder();
  const both = await Promise.all([start(folder), start(folder)]);
  const key = await eventually(() => /cttmop_[\w-]+/.exec(both.map(({ output }) => output.stderr).join())![0]);
  for (const { url } of both) expect(await statusesWith(url, key)).toEqual(ACCEPTED);
  expect(both.filter(({ output }) => output.stderr)).toHaveLength(1);
});

test('it reports its health and its metrics, whose labels hold no names', async () => {
  const { folder, avis } = await exampleFolder();
  const { key, revision } = await appKey(avis);
  const { url } = await start(folder);
  await request(url).get('/healthz').expect(200, { status: 'ok' });
  await request(url).get('/readyz').expect(200, { status: 'ready', revision });
  const evaluations = [{}, {}, { action: { name: 'refund' } }];
  await request(url)
    .post(`${EVALUATION}s`)
    .set(bearer(key))
    .send({ ...DISCOUNT, evaluations })
    .expect(200);
  expect((await request(url).get('/AVIS').expect(404)).body.code).toBe('not_found');
  expect((await request(url).get('/sso/%E0/login').expect(400)).body.code).toBe('invalid');

  const metrics = (
    await request(url)
      .get('/metrics')
      .expect('Content-Type', /^text\/plain; version=0.0.4/)
  ).text;
  expect(metrics.split('\n')).toEqual(
    expect.arrayContaining([
      'cttm_decisions_total{decision="allow"} 2',
      'cttm_decisions_total{decision="deny"} 1',
      'cttm_request_duration_seconds_count{route="evaluations",status="200"} 1',
      'cttm_request_duration_seconds_count{route="other",status="404"} 1',
      `cttm_revision ${revision}`,
      expect.stringMatching(/^cttm_staleness_seconds \d/),
    ]),
  );
  expect(metrics).not.toMatch(/AVIS|bob/);
});

test('its log is JSON, with no key, cookie, query or body', async () => {
  const { folder, avis } = await exampleFolder();
  const { key } = await appKey(avis);
  const { url, lines, output, stop } = await start(folder, { env: OPERATOR, args: ['--trust-proxy', 'loopback'] });
  const operator = bearer(OPERATOR.CTTM_OPERATOR_KEY);
  const headers = { ...bearer(key), 'X-Request-ID': 'r1', Cookie: 'a=hush', 'X-Forwarded-For': '192.0.2.7' };
  await request(url)
    .post(`${EVALUATION}?a=hush`)
    .set(headers)
    .send({ ...DISCOUNT, context: { a: 'hush' } })
    .expect(200);
  await request(url).post(EVALUATION).set(headers).send({ subject: 'hush' }).expect(400);
  await request(url).post('/tenants').set(operator).type('json').send('{hush').expect(400);
  await request(url).post('/tenants').set(operator).send({ name: 'HILTON' }).expect(201);
  for (const secret of [key, OPERATOR.CTTM_OPERATOR_KEY]) await request(url).delete(`/tenants/AVIS/keys/${secret}`);
  await stop();

  expect(lines('request')[0]).toMatchObject({ path: EVALUATION, status: 200, requestId: 'r1', ip: '192.0.2.7' });
  expect(lines('refusal')[0]).toMatchObject({
    level: 'warn',
    user: 'app@AVIS',
    reason: 'subject must be an object, not ….',
  });
  expect(lines('change')).toMatchObject([{ action: 'createTenant', tenant: 'HILTON' }]);
  for (const secret of [key, OPERATOR.CTTM_OPERATOR_KEY, 'hush']) expect(output.stdout).not.toContain(secret);
});

test('on SIGTERM it finishes a request under way, and waits for no idle connection', async () => {
  const { folder } = await exampleFolder();
  const { url, lines, stop } = await start(folder, { env: OPERATOR });
  const idle = connect(Number(new URL(url).port), '127.0.0.1').on('error', () => {});
  await once(idle, 'connect');
  const slow = httpRequest(url + EVALUATION, {
    method: 'POST',
    headers: { ...bearer(OPERATOR.CTTM_OPERATOR_KEY), 'Content-Type': 'application/json', Expect: '100-continue' },
  });
  await once(slow, 'continue');

  const exited = stop();
  await eventually(() => expect(request(url).get('/healthz')).rejects.toMatchObject({ code: 'ECONNREFUSED' }));
  const [response] = await once(slow.end(JSON.stringify(DISCOUNT)), 'response');
  expect([response.headers.connection, await text(response)]).toEqual(['close', '{"decision":true}']);
  expect(await exited).toBe(0);
  expect(lines().at(-1).msg).toBe('stopped');
});

test.each([
  [['--port', '65536'], {}, '--port must be a number'],
  [['--base-url', 'authz.example'], {}, '--base-url must be an http or https URL'],
  [['--trust-proxy', 'true'], {}, '--trust-proxy must be the number of proxies'],
  [['--keystone-roles', 'member,Admin'], {}, '--keystone-roles cannot hold Admin'],
  [['--host', ' '], {}, '--host must be an address'],
  [['--new-operator-key'], OPERATOR, 'CTTM_OPERATOR_KEY is set'],
  [[], { CTTM_OPERATOR_KEY: 'short' }, 'CTTM_OPERATOR_KEY must be at least 8'],
  [[], { CTTM_SSO_KEY_FILE: 'none.pem' }, 'CTTM_SSO_KEY_FILE must be the path of a PEM file'],
])('%j with %j is refused, and makes no store', async (args, env, message) => {
  const folder = scratchFolder();
  const { exited, output } = launch(folder, { args, env });
  expect([await exited, output.stderr]).toEqual([2, expect.stringContaining(message)]);
  expect(readdirSync(folder)).toEqual([]);
});
