import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import express from 'express';
import request from 'supertest';
import { DISCOUNT, appKey } from '../../decisions/support';
import { codeBlocks } from '../../support/docs';
import { openExample } from '../../support/example';
import { describeWith, findProgram } from '../../support/programs';
import { exampleFolder, start } from './service';

const CURL = { name: 'curl', found: findProgram('curl'), install: 'apt-get install curl' };

function runScript(code: string, names: Record<string, unknown>) {
  new Function('require', ...Object.keys(names), code)(require, ...Object.values(names));
}

describeWith([CURL], 'the examples of the service', () => {
  test('issue a key, ask with it, and guard a route with it', async () => {
    const { url, shownKey } = await start((await exampleFolder()).folder);
    const example = (page: string, language: string, words: string) =>
      codeBlocks(page, language)
        .find((block) => block.includes(words))!
        .replaceAll('http://127.0.0.1:8080', url);
    const shell = async (script: string, env: object) =>
      (await promisify(execFile)('sh', ['-ec', script], { env: { PATH: process.env.PATH, ...env } })).stdout;

    const issued = await shell(example('docs/service.md', 'sh', '/keys'), { OPERATOR_KEY: await shownKey() });
    const env = { AVIS_KEY: /cttm_[\w-]+/.exec(issued)![0] };
    expect(await shell(example('docs/authzen.md', 'sh', 'curl'), env)).toBe('{"decision":true}');

    const app = express().use((req, _res, next) => {
      req.user = { name: req.query.as };
      next();
    });
    runScript(example('docs/service.md', 'js', 'createClient'), { app, process: { env } });
    await request(app).get('/discount?as=bob@UTSA').expect(200, '10% off for bob@UTSA');
    await request(app).get('/discount?as=carol@UTSA').expect(403);
  });
});

test('the example of decisionRouter', async () => {
  const { authority, avis, shareDiscount } = await openExample();
  await shareDiscount();
  const { key } = await appKey(avis);
  const app = express();
  runScript(codeBlocks('docs/authzen.md', 'js')[0]!, { app, authority });
  const asking = request(app).post('/tenants/AVIS/access/v1/evaluation').set('X-Auth-Token', key);
  await asking.send(DISCOUNT).expect(200, { decision: true });
});
