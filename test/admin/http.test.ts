import { request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { gzipSync } from 'node:zlib';
import express5 from 'express';
import express4 from 'express4';
import fc from 'fast-check';
import { validatorOf } from '../../middleware/admin/validation';
import { anyName } from '../../src/authority/operations/fields';
import { openExample } from '../support/example';
import { bodyOf, create, expectProblem, itemsOf, operatorKey, serve, serveExample } from './support';

const T = '/tenants/AVIS';

describe.each([
  ['Express 5', () => express5()],
  ['Express 5 with its own parsers', () => express5().use(express5.json(), express5.urlencoded())],
  ['Express 5 with a raw parser', () => express5().use(express5.raw({ type: '*/*' }))],
  ['Express 4', () => express4()],
  ['Express 4 with its own parsers', () => express4().use(express4.json(), express4.urlencoded({ extended: true }))],
  ['Express 4 with only a form parser', () => express4().use(express4.urlencoded({ extended: true }))],
])('in %s', (_, makeApp) => {
  async function setUp() {
    const { authority } = await openExample();
    const app = makeApp();
    const ann = (await serve(authority, {}, app))('ann@AVIS');
    return { app, ann };
  }

  test('bodies are read, and may be left out', async () => {
    const { ann } = await setUp();
    await ann.put(`${T}/trusts/UTSA/gamma`, { scope: ['customer#AVIS'] }).expect(200);
    await ann.put(`${T}/trusts/UTSA/alpha`).expect(200);
    await ann.put(`${T}/trusts/UTSA/beta`).type('json').expect(200);
    expect((await itemsOf(ann.get(`${T}/trusts`))).map((trust: { scope?: string[] }) => trust.scope)).toEqual([
      undefined,
      undefined,
      ['customer#AVIS'],
    ]);
    await expectProblem(ann.get(`${T}/users?q[a]=b`), 400, 'invalid', '"q[a]" is unknown in the query');
  });

  test("other paths fall through, with the body unread and nobody's key asked for", async () => {
    const { app, ann } = await setUp();
    app.use(express5.text(), (req: express5.Request, res: express5.Response) => void res.send(`host ${req.body}`));
    for (const path of [`${T}/access/v1/evaluation`, `${T}/oslo`, '/tenants/%zz/oslo', '/keys/current', '/', '/x']) {
      await ann.post(path).set('X-Auth-Token', 'cttm_wrong').type('text').send('{').expect(200, 'host {');
    }
  });
});

test.each([
  'a/b',
  '100%',
  'a#b',
  'a.b.json',
  '<img src=x>',
  'a?b=c&d',
  'a+b c',
  'ann@AVIS',
  '__proto__',
  'Zoë😀',
  '%2F',
])('the user %j goes in a path and in a query', async (name) => {
  const { ann } = await serveExample();
  const path = `${T}/users/${encodeURIComponent(name)}`;
  await ann.put(path).expect(200);
  await ann.post(`${T}/grants`, { what: 'customer#AVIS', to: `${name}@AVIS` }).expect(200);
  expect(await itemsOf(ann.get(`${path}/roles`))).toEqual(['customer#AVIS']);
  const query = new URLSearchParams({ to: `${name}@AVIS` });
  expect(await itemsOf(ann.get(`${T}/grants?${query}`))).toMatchObject([{ to: `${name}@AVIS` }]);
  await ann.delete(path).expect(200);
  expect(await itemsOf(ann.get(`${T}/users`))).toEqual(['ann@AVIS']);
});

test('a client that resolves a user called ".." does not delete the tenant', async () => {
  const { ann, as } = await serveExample();
  const { port } = as.server.address() as AddressInfo;
  const headers = { Authorization: `Bearer ${operatorKey}` };
  const res = await fetch(`http://127.0.0.1:${port}/admin${T}/users/..`, { method: 'DELETE', headers });
  expect(res.status).toBe(404);
  await ann.get(`${T}/`).expect(200);
});

test.each<[string, string, object | undefined, number, string, string]>([
  ['get', `${T}/users?limt=5`, undefined, 400, 'invalid', '"limt" is unknown in the query. Use only: limit, after'],
  ['get', `${T}/users?limit=0`, undefined, 400, 'invalid', '"limit"'],
  ['get', `${T}/users?limit=1e3`, undefined, 400, 'invalid', '"limit"'],
  ['get', `${T}/users?limit=10001`, undefined, 413, 'limit', '10000'],
  ['get', `${T}/users?q=a&q=b`, undefined, 400, 'invalid', 'twice'],
  ['get', `${T}/users?__proto__=a`, undefined, 400, 'invalid', 'unknown'],
  ['get', `${T}/holders?permission=discount%AVIS`, undefined, 400, 'invalid', 'write "%" as %25'],
  ['get', `${T}/explain?user=ann@AVIS`, undefined, 400, 'invalid', 'Give "permission" in the query'],
  ['get', '/tenants/no%20such/users', undefined, 400, 'invalid', "not a tenant's name"],
  ['get', `${T}/users/a/b/c`, undefined, 404, 'not_found', 'no such route'],
  ['put', `${T}/users/%E0%A4%A`, undefined, 400, 'invalid', 'percent-encoding'],
  ['put', `${T}/users/a%0Ab`, undefined, 400, 'invalid', 'control'],
  ['put', `${T}/users/dave?dryrun=true`, undefined, 400, 'invalid', '"dryrun" is unknown'],
  ['put', `${T}/users/dave?dryRun=yes`, undefined, 400, 'invalid', '"dryRun"'],
  ['put', `${T}/users/dave`, { dryRun: 'true' }, 400, 'invalid', '"dryRun" in the body'],
  ['put', `${T}/roles/customer%23AVIS`, undefined, 400, 'invalid', "Only a user's name"],
  ['put', `${T}/roles/tenant.boss`, undefined, 400, 'invalid', 'reserved'],
  ['put', `${T}/trusts/UTSA/gamma`, { scopes: [] }, 400, 'invalid', '"scopes" is unknown in the body'],
  ['put', `${T}/trusts/UTSA/gamma`, { scope: null }, 400, 'invalid', '"scope"'],
  ['put', `${T}/trusts/UTSA/gamma`, [], 400, 'invalid', 'object'],
  ['put', `${T}/trusts/UTSA/gamma`, { scope: ['customer#AVIS', 'x'] }, 400, 'invalid', '"scope[1]"'],
  ['put', `${T}/trusts/UTSA/gamma`, { scope: Array(10_001).fill(0) }, 413, 'limit', '10000'],
  ['put', `${T}/trusts/UTSA/gamma`, { expiresAt: '2030-02-30' }, 400, 'invalid', 'ISO 8601'],
  ['put', `${T}/trusts/UTSA/gamma?scope=customer%23AVIS`, undefined, 400, 'invalid', '"scope" is unknown'],
  ['put', `${T}/trusts/UTSA/delta`, undefined, 400, 'invalid', 'leaves the provider no say'],
  ['put', `${T}/trusts/HERTZ/gamma`, undefined, 404, 'not_found', 'no tenant HERTZ'],
  ['put', `${T}/trusted-by/UTSA/beta`, { answer: 'maybe' }, 400, 'invalid', 'accepted'],
  ['put', `${T}/trusted-by/UTSA/beta`, { answer: 'accepted' }, 404, 'not_found', 'must state it first'],
  ['post', `${T}/grants`, { what: 'discount%AVIS', to: 'student#UTSA' }, 409, 'no_trust', 'No live trust'],
  ['post', `${T}/grants`, { what: 'customer#AVIS', to: 'customer#AVIS' }, 409, 'cycle', 'inherit itself'],
  ['post', `${T}/grants`, { what: 'student#UTSA', to: 'ann@AVIS' }, 403, 'forbidden', 'Only UTSA'],
  ['delete', `${T}/grants?what=discount%25AVIS`, undefined, 400, 'invalid', 'Give "to"'],
  ['post', `${T}/changes`, {}, 400, 'invalid', '"changes"'],
  ['post', `${T}/changes`, { changes: [{ op: 'drop' }] }, 400, 'invalid', "'grant'"],
  ['post', `${T}/changes`, { changes: [null] }, 400, 'invalid', 'the change'],
  ['post', `${T}/users`, undefined, 405, 'invalid', 'takes only GET'],
])('refusal %#: %s %s', async (method, path, body, status, code, detail) => {
  const { ann } = await serveExample();
  const before = (await ann.get(T)).headers.etag;
  await expectProblem(ann[method as 'get'](path, body), status, code, detail);
  expect((await ann.get(T)).headers.etag).toBe(before);
});

describe('bodies', () => {
  const path = `${T}/trusts/UTSA/gamma`;
  const bytes = (test: ReturnType<Awaited<ReturnType<typeof serveExample>>['ann']['put']>, body: Buffer) =>
    test
      .type('json')
      .serialize((data) => data)
      .send(body);

  test('that are broken are refused without being quoted', async () => {
    const { ann } = await serveExample();
    const res = await expectProblem(ann.put(path).type('json').send('{"a": hush}'), 400, 'invalid', 'not valid JSON');
    expect(res.text).not.toContain('hush');
    await expectProblem(ann.put(path).type('json').send('null'), 400, 'invalid', 'the body');
    await expectProblem(ann.put(path).type('json').send('{"__proto__":{"scope":[]}}'), 400, 'invalid', 'unknown');
    await expectProblem(bytes(ann.put(path), Buffer.from([0x22, 0xff, 0x22])), 400, 'invalid', 'UTF-8');
    await expectProblem(ann.put(path, {}).set('Content-Encoding', 'gzip'), 400, 'invalid', 'cannot be read');
  });

  test('may have a byte-order mark, or be compressed', async () => {
    const { ann } = await serveExample();
    await bytes(ann.put(path), Buffer.from('\ufeff{"suspended":true}')).expect(200);
    await bytes(ann.put(path), gzipSync('{"scope":[]}')).set('Content-Encoding', 'gzip').expect(200);
    expect(await itemsOf(ann.get(`${T}/trusts`))).toMatchObject([{ scope: [] }]);
  });

  test('past the limit are refused, also once inflated', async () => {
    const { ann } = await serveExample();
    await expectProblem(ann.post('/tenants', { name: 'x'.repeat(20_000) }), 413, 'limit', '16384 bytes');
    const bomb = gzipSync(' '.repeat(9 * 2 ** 20));
    await expectProblem(bytes(ann.put(path), bomb).set('Content-Encoding', 'gzip'), 413, 'limit', '8388608 bytes');
  });

  test('of any JSON type reach a route that takes text as text', async () => {
    const { ann } = await serveExample();
    const file = '{ "version": 1, "tenants": { "AVIS": { "users": ["dave"] } } }';
    await ann.put(`${T}/policy`).type('application/merge-patch+json').send(file).expect(200);
  });

  test('sent in chunks are read', async () => {
    const { ann, as } = await serveExample();
    const { port } = as.server.address() as AddressInfo;
    const headers = { Cookie: 'user=ann@AVIS', 'Content-Type': 'application/json' };
    await new Promise((resolve) => {
      const sending = request({ host: '127.0.0.1', port, path: `/admin${path}`, method: 'PUT', headers }, resolve);
      sending.write('{"scope":');
      sending.end('[]}');
    });
    expect(await itemsOf(ann.get(`${T}/trusts`))).toMatchObject([{ scope: [] }]);
  });
});

test('a batch is all or nothing, and says which change was refused', async () => {
  const { ann } = await serveExample();
  for (const [bad, status, code] of [
    [{ op: 'create', name: 'x@AVIS', extra: 1 }, 400, 'invalid'],
    [{ op: 'create', name: 'x@UTSA' }, 403, 'forbidden'],
  ] as const) {
    const changes = [...create('dave@AVIS'), bad];
    const res = await expectProblem(ann.post(`${T}/changes`, { changes }), status, code, 'Change 2 of 2');
    expect(res.body.index).toBe(1);
  }
  expect(await itemsOf(ann.get(`${T}/users`))).toEqual(['ann@AVIS']);
});

test('answers are never cached, not even by their ETag', async () => {
  const { ann } = await serveExample();
  const { headers } = await ann.get(`${T}/grants`).expect('Cache-Control', 'no-store');
  await ann.get(`${T}/grants`).set('If-None-Match', headers.etag!).expect(200);
  await ann.post(T).expect(405).expect('Allow', 'GET, PATCH, DELETE');
});

test('the OpenAPI document is whole, and names where the router is mounted', async () => {
  const { as } = await serveExample();
  const document = await bodyOf(as().get('/openapi.json'));
  expect(document.servers).toEqual([{ url: '/admin' }]);
  for (const [, pointer] of JSON.stringify(document).matchAll(/"\$ref":"#\/([^"]*)"/g)) {
    expect(document).toHaveProperty(pointer!.split('/'));
  }
  const operations = Object.entries<object>(document.paths).flatMap(([path, methods]) =>
    Object.values(methods).map((operation) => ({ path, ...operation })),
  );
  expect(new Set(operations.map(({ operationId }) => operationId)).size).toBe(operations.length);
  for (const { path, parameters = [] } of operations) {
    const inPath = parameters.filter((each: { in: string; required: boolean }) => each.in === 'path' && each.required);
    expect(inPath.map(({ name }: { name: string }) => `{${name}}`).sort()).toEqual((path.match(/{\w+}/g) ?? []).sort());
  }
  expect(document.paths['/tenants/{tenant}/grants'].post.requestBody.content['application/json'].schema).toMatchObject({
    required: ['what', 'to'],
    additionalProperties: false,
  });
});

test('the pattern that the document gives for a name takes just the names that the router takes', () => {
  const pattern = new RegExp(anyName.schema.pattern as string, 'u');
  const validator = validatorOf(anyName.schema);
  const unit = fc.constantFrom(...'ab @#%.é😀\t\u0085\u00a0', 'a'.repeat(127));
  const name = fc.tuple(fc.string({ unit, maxLength: 5 }), fc.constantFrom('@T', '#T', '%T', '@', '@-'));
  fc.assert(
    fc.property(name, (parts) => pattern.test(parts.join('')) === validator.safeParse(parts.join('')).success),
    { seed: 1, numRuns: 2_000 },
  );
});
