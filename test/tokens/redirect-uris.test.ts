import request from 'supertest';
import { OPERATOR_KEY } from '../decisions/support';
import { codeBlocks } from '../support/docs';
import { open, openExample, refusal } from '../support/example';
import { openCloud } from './support';

const SHOP = 'https://shop.avis.example/_cttm/callback';

test.each([
  ['http://shop.example/cb', 'https'],
  ['http://localhost.example/cb', 'https'],
  ['javascript:alert(1)', 'https'],
  ['/cb', 'https'],
  ['https://*.example/cb', 'wildcard'],
  ['https://shop.example/cb?', 'query'],
  ['https://shop.example/cb#a', 'fragment'],
  ['https://ann:hunter2@shop.example/cb', /^"https:\/\/shop.example\/cb".*password/],
  ['https://shöp.example', 'Write it as "https://xn--shp-tna.example/"'],
  [`https://shop.example/${'a'.repeat(500)}`, '500'],
])('%s cannot be registered', async (uri, why) => {
  const { avis } = await openExample();
  await expect(avis.configure({ redirectUris: [SHOP, uri] })).rejects.toMatchObject(refusal('invalid', why));
  expect((await avis.describe()).redirectUris).toBeUndefined();
});

test('they are a setting in the admin API, the audit trail and policy files', async () => {
  const { authority, url, avis } = await openCloud();
  const patch = (body: object) => request(url).patch('/tenants/AVIS').set('X-Auth-Token', OPERATOR_KEY).send(body);
  await patch({ redirectUris: [SHOP, SHOP] }).expect(200);
  expect((await avis.audit({ action: 'configure' })).items[0]!.effects).toMatchObject([
    { after: { kind: 'tenant', redirectUris: [SHOP] } },
  ]);
  await patch({ requireConsent: true }).expect(200);
  await patch({ redirectUris: Array(21).fill(SHOP) }).expect(413);
  expect((await request(url).get('/tenants/AVIS').set('X-Auth-Token', OPERATOR_KEY)).body.redirectUris).toEqual([SHOP]);

  const copy = await open();
  const registered = async () => (await copy.tenant('AVIS').describe()).redirectUris;
  await copy.applyPolicy(await authority.exportPolicy());
  await copy.applyPolicy('version: 1\ntenants: { AVIS: {} }');
  expect(await registered()).toEqual([SHOP]);
  await copy.applyPolicy('version: 1\ntenants: { AVIS: {} }', { prune: true });
  expect(await registered()).toBeUndefined();
  await copy.applyPolicy(codeBlocks('docs/apps.md', 'yaml')[0]!);
  expect(await registered()).toEqual([SHOP]);
});
