import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { request } from 'node:http';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { decisionRouter } from 'cttm/express';
import express from 'express';
import fc from 'fast-check';
import supertest from 'supertest';
import { finish } from '../../src/base/work';
import { jsonValueOf } from '../../src/files/text/json-value';
import { create, expectProblem, serve, serveExample } from './support';
import { openExample } from '../support/example';
import { times } from '../support/large';

/** Starts a compressed upload that never ends, and resolves once the server has it. */
async function startUpload(server) {
  const headers = {
    cookie: 'user=ann@AVIS',
    'content-type': 'application/json',
    'content-encoding': 'gzip',
    'content-length': 999,
  };
  const upload = request({
    port: server.address().port,
    host: '127.0.0.1',
    method: 'POST',
    path: '/admin/tenants/AVIS/changes',
    headers,
  });
  upload.on('error', () => {}).write(gzipSync('{"changes":[]}').subarray(0, 12));
  await once(server, 'request');
  return upload;
}

test('uploads that stall keep no small change back, and once cut off no other upload', async () => {
  const { as, ann } = await serveExample();
  const uploads = [];
  while (uploads.length < 9) uploads.push(await startUpload(as.server));
  await ann.delete('/tenants/AVIS/roles/customer').expect(200);
  const large = ann
    .post('/tenants/AVIS/changes', { changes: create(...times(1_000, (at) => `u${at}@AVIS`)) })
    .expect(200);
  for (const upload of uploads) upload.destroy();
  await large;
});

test('long JSON is read in steps as JSON.parse reads it', () => {
  const padding = ' \r\n'.repeat(30_000);
  fc.assert(
    fc.property(fc.json({ maxDepth: 5 }), (text) => {
      expect(finish(jsonValueOf(text + padding))).toEqual({ value: JSON.parse(text) });
    }),
    { seed: 2013, numRuns: 200 },
  );
  expect(Object.keys(finish(jsonValueOf(`{"__proto__":1}${padding}`)).value)).toEqual(['__proto__']);
  for (const text of ['', '{"secret":}', '[1,]', '{} {}', '01'])
    expect(finish(jsonValueOf(text + padding))).toEqual({ faultAt: expect.any(String) });
});

test.each([
  ['before', () => express()],
  ['after', () => express().use(express.json({ limit: '1mb' }))],
])("deep JSON is refused, %s the app's own parser", async (_, appOf) => {
  const { authority, avis } = await openExample();
  const { key } = await avis.issueKey('ann@AVIS');
  const as = await serve(authority, {}, appOf().use(decisionRouter(authority)));
  const deep = `${'['.repeat(20_000)}${']'.repeat(20_000)}`;
  const send = (test, text) => test.type('json').send(text);
  await expectProblem(
    send(as(key).put('/tenants/AVIS/policy'), `{"version":1,"tenants":${deep}}`),
    400,
    'invalid',
    'nested',
  );
  await send(
    as(key).post('/tenants/AVIS/changes'),
    `{"changes":[{"op":"updateUser","user":"ann@AVIS","attributes":{"a":${deep}}}]}`,
  ).expect(400);
  const search = supertest(as.server).post('/tenants/AVIS/access/v1/search/action').auth(key, { type: 'bearer' });
  await send(
    search,
    `{"subject":{"type":"user","id":"ann"},"resource":{"type":"a","id":"b"},"context":{"a":${deep}}}`,
  ).expect(400);
});

test('with a small heap, what would not fit is refused, what fits is done, and the process lives', async () => {
  const { stdout } = await promisify(execFile)(process.execPath, [
    '--max-old-space-size=128',
    join(__dirname, 'small-heap.cjs'),
  ]);
  expect(JSON.parse(stdout)).toEqual({ files: ['limit', 'limit', 'limit'], usersLosing: 1_001, ordinary: true });
});

test('a long answer comes whole, wherever its parts end', async () => {
  const { authority, avis, ann } = await serveExample();
  await avis.apply(create(...times(3_000, (at) => `${at}${'😀'.repeat(250)}@AVIS`)));
  const { text } = await ann.get('/tenants/AVIS/policy').expect(200);
  expect(text === (await authority.tenant('AVIS').exportPolicy()) && text.length > 2 ** 20).toBe(true);
});
