import type { Server } from 'node:http';
import type { Authority, AuthorityOptions } from 'cttm';
import { type AdminOptions, adminRouter } from 'cttm/express';
import express from 'express';
import supertest from 'supertest';
import { z } from 'zod';
import { RouteTable } from '../../middleware/admin/matching';
import { ROUTES } from '../../middleware/admin/routes';
import { PARTS_OF_FILE } from '../../middleware/admin/validation';
import { problemDetails } from '../../middleware/http/problems';
import { checksOf } from '../../src/base/inputs';
import { openExample } from '../support/example';
import { listening } from '../support/listen';

export const operatorKey = 'the-operator-key-of-the-tests';

export { create, grant } from '../support/changes';
export { listening as listen } from '../support/listen';

const table = new RouteTable(ROUTES);

const parsers = new Map();

function parserOf({ schema }) {
  const { partOfFile } = checksOf(schema);
  if (!parsers.has(schema)) parsers.set(schema, partOfFile ? PARTS_OF_FILE[partOfFile] : z.fromJSONSchema(schema));
  return parsers.get(schema);
}

/** Every answer in these tests must be as the OpenAPI document describes it. */
function expectDescribed(method: string, path: string, res: supertest.Response) {
  if (res.type === 'application/problem+json') parserOf(problemDetails).parse(res.body);
  else if (res.ok && res.type === 'application/json') parserOf(table.match(method, path).route.output).parse(res.body);
}

/** Asks as nobody, the operator, the holder of a key, or a user whom the host has signed in. */
function clientOf(server: Server, who?: string, base = '/admin') {
  const isToken = who === 'operator' || who?.startsWith('cttm_');
  const headers = isToken
    ? { Authorization: `Bearer ${who === 'operator' ? operatorKey : who}` }
    : { ...(who && { Cookie: `user=${encodeURIComponent(who)}` }) };
  const client = supertest(server);
  const ask = (method: 'get' | 'put' | 'post' | 'patch' | 'delete') => (path: string, body?: object) =>
    client[method](base + path)
      .set(headers)
      .send(body)
      .expect((res) => expectDescribed(method.toUpperCase(), path.split('?')[0]!, res));
  return { get: ask('get'), put: ask('put'), post: ask('post'), patch: ask('patch'), delete: ask('delete') };
}

function userOfCookie(req: express.Request) {
  return req.headers.cookie && decodeURIComponent(req.headers.cookie.replace('user=', ''));
}

/** Mounts the router at /admin, and gives a way to ask it as anyone. */
export async function serve(authority: Authority, options?: AdminOptions, app = express()) {
  app.use('/admin', adminRouter(authority, { operatorKey, user: userOfCookie, ...options }));
  const server = await listening(app);
  return Object.assign((who?: string) => clientOf(server, who), { server });
}

export async function serveExample(options?: AdminOptions, authorityOptions?: AuthorityOptions) {
  const example = await openExample(authorityOptions);
  const as = await serve(example.authority, options);
  return { ...example, as, ann: as('ann@AVIS'), carol: as('carol@UTSA'), operator: as('operator') };
}

export async function bodyOf(request: supertest.Test) {
  const { ok, body } = await request;
  if (!ok) throw new Error(`Refused: ${JSON.stringify(body)}`);
  return body;
}

export async function itemsOf(request: supertest.Test) {
  return (await bodyOf(request)).items;
}

export async function expectProblem(request: supertest.Test, status: number, code: string, detail: string) {
  const res = await request;
  expect(res.body).toMatchObject({ status, code, detail: expect.stringContaining(detail) });
  expect([res.status, res.type]).toEqual([status, 'application/problem+json']);
  return res;
}
