import { adminRouter } from 'cttm/express';
import express5 from 'express';
import express4 from 'express4';
import request from 'supertest';
import { open } from '../support/example';

describe.each([
  ['Express 5', express5],
  ['Express 4', express4],
])('the console in %s', (_, express) => {
  const serve = async () => request(express().use('/a/b', adminRouter(await open())));

  test('is served to anyone, under a policy that allows nothing inline and nothing from elsewhere', async () => {
    const { headers, text } = await (await serve()).get('/a/b/console/').expect(200).expect('Content-Type', /html/);
    expect(headers['content-security-policy']).toMatch(/default-src 'none'.*frame-ancestors 'none'/);
    expect(headers['content-security-policy']).not.toMatch(/unsafe|\*|https?:|data:/);
    expect(text).not.toMatch(/<style|style=|<script(?![^>]*src=)|\/\//);
  });

  test('adds the slash that its relative URLs need', async () => {
    await (await serve()).get('/a/b/console').expect(302).expect('Location', 'console/');
  });

  test("keeps the bundled libraries' licences", async () => {
    const app = await serve();
    expect((await app.get('/a/b/console/console.js').expect(200)).text).toMatch(/^\/\*!.*licenses\.txt/);
    const { text } = await app.get('/a/b/console/licenses.txt').expect(200);
    expect(text).toMatch(/preact[^]*Copyright[^]*dagre[^]*Copyright[^]*graphlib[^]*Copyright/);
  });

  test('answers 304 for a file that the browser has, and leaves other paths to the host', async () => {
    const app = await serve();
    const { headers } = await app.get('/a/b/console/console.css').expect('Content-Type', /css/);
    await app.get('/a/b/console/console.css').set('If-None-Match', headers.etag).expect(304);
    await app.get('/a/b/console/..%2Fsrc%2Findex.js').expect(404);
    await app.post('/a/b/console/').expect(404);
  });
});
