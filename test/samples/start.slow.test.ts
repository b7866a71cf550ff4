import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { Redis } from 'ioredis';
import request from 'supertest';
import { html } from '../../samples/shared/html';
import { open } from '../support/example';
import { MONGO, useMongo } from '../support/mongo';
import { describeWith } from '../support/programs';
import { REDIS, useRedis } from '../support/redis';
import { eventually, scratchFolder } from '../support/scratch';
import { startSamples } from './support';

test('a busy PORT gets a message that says what to do', async () => {
  const other = createServer().listen(0, '127.0.0.1').unref();
  await once(other, 'listening');
  const PORT = String((other.address() as AddressInfo).port);
  await expect(startSamples({ PORT, CTTM_STORE: scratchFolder() })).rejects.toThrow(
    `Exit 1: The samples did not start. Port ${PORT} is in use. Set PORT to another`,
  );
  other.close();
});

test("the samples' template escapes all but its own markup", () => {
  const name = `<b a="1" c='2'>&`;
  expect(html`<p>${[name, html`<br />`, false, undefined, 0]}</p>`.text).toBe(
    '<p>&#60;b a=&#34;1&#34; c=&#39;2&#39;&#62;&#38;<br />0</p>',
  );
});

describeWith([MONGO, REDIS], 'the samples on CTTM_STORE and CTTM_REDIS', () => {
  const [mongo, redis] = [useMongo(), useRedis()];

  test("keep a sign-in in Redis, and follow another process's change in MongoDB", async () => {
    const store = mongo.freshUrl();
    const site = request((await startSamples({ CTTM_STORE: store, CTTM_REDIS: redis.url })).origin);
    await site.get('/').expect(200, /Bob has the discount/);

    await site.get('/sso/UTSA/login').expect('Location', /^http:\/\/localhost/);
    const client = new Redis(redis.url);
    expect(await client.dbsize().finally(() => client.disconnect())).toBeGreaterThan(0);

    const other = await open({ store, redis: redis.url });
    await other.tenant('AVIS').untrust('UTSA', 'gamma');
    await eventually(() => site.get('/').expect(200, /Bob lacks the discount/));
  });
});
