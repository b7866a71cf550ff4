import request from 'supertest';
import { openCloud } from '../tokens/support';

test('a 200 sets every identity header, whatever the method, the path below and the client say', async () => {
  const { url, bob, tokenFor } = await openCloud();
  for (const credential of [bob.key, await tokenFor(bob.key, 'AVIS')]) {
    const { headers } = await request(url)
      .delete('/tenants/avis/auth/discount/cars/%E0?permission=refund')
      .set({ 'X-Auth-Token': credential, 'X-User-Id': 'ann@AVIS', 'X-Original-URI': '/refund' })
      .expect(200);
    expect(headers).toMatchObject({
      'cache-control': 'no-store',
      'x-identity-status': 'Confirmed',
      'x-user-id': 'bob@UTSA',
      'x-user-name': 'bob',
      'x-user-domain-id': 'UTSA',
      'x-user-domain-name': 'UTSA',
      'x-project-id': 'AVIS',
      'x-project-name': 'AVIS',
      'x-project-domain-id': 'AVIS',
      'x-project-domain-name': 'AVIS',
      'x-roles': 'member,reader',
      'x-is-admin-project': 'False',
    });
  }
});

test('names stay text, and no two look the same', async () => {
  const { avis, forward } = await openCloud();
  const seen: string[] = [];
  for (const user of ['Zoë 李😀@AVIS', 'Zo%C3%AB@AVIS', 'a+b, "c"@x.example@AVIS']) {
    await avis.create(user);
    await avis.grant('discount%AVIS', { to: user });
    const { headers } = await forward((await avis.issueKey(user)).key).expect('X-Roles', '');
    expect(decodeURIComponent(headers['x-user-id']!)).toBe(user);
    seen.push(headers['x-user-id']!);
  }
  expect(seen.slice(1)).toEqual(['Zo%25C3%25AB@AVIS', 'a+b, "c"@x.example@AVIS']);
});

test('a refusal is never a 2xx or a redirect, and names nobody', async () => {
  const { authority, url, avis, bob, forward } = await openCloud();
  await avis.configure({ redirectUris: ['https://shop.example/_cttm/callback'] });
  const browser = (host: string) =>
    request(url).get('/tenants/AVIS/auth/discount/cars?a=1').set({ Accept: 'text/html', 'X-Forwarded-Host': host });
  const answers = [
    await forward(bob.key, 'AVIS/auth/refund/discount').expect(403),
    await forward(bob.key, 'nowhere/auth/discount').expect(403),
    await forward(bob.key, 'AVIS/auth/library%25UTSA').expect(400),
    await forward('cttm_wrong').expect(401),
    await browser('shop.example')
      .expect(401)
      .expect('Location', 'https://shop.example/_cttm/login?returnTo=%2Fcars%3Fa%3D1'),
    await browser('shop.example:443')
      .set('X-Forwarded-Uri', '//other.example')
      .expect('Location', 'https://shop.example/_cttm/login'),
  ];
  expect((await browser('other.example').expect(401)).headers.location).toBeUndefined();
  await authority.close();
  answers.push(await forward(bob.key).expect(503));
  expect(answers.filter(({ headers }) => 'x-user-id' in headers)).toEqual([]);
});

test.each([
  '/a/../b',
  '/a/%2e%2E/b',
  '/a/.%2e',
  '/a/..%2fb',
  '/a%2f..%2Fb',
  '/a\\..\\b',
  '/a%5c..%5cb',
  '/a//../b',
  '/a/..;/b',
  '/./b',
])('the path %s is refused, wherever the proxy tells it', async (path) => {
  const { bob, forward } = await openCloud();
  await forward(bob.key).set('X-Cttm-Uri', path).expect(403);
  await forward(bob.key).set({ 'X-Cttm-Uri': '/', 'X-Forwarded-Uri': path }).expect(403);
  await forward(bob.key, `AVIS/auth/discount?cttm-uri=${path}`).expect(403);
});

test('other dots and slashes are let through', async () => {
  const { bob, forward } = await openCloud();
  for (const path of ['/.well-known/a', '/a..b/...', '/a?to=/../b', '/a%2Fb//c']) {
    await forward(bob.key).set('X-Cttm-Uri', path).expect(200);
  }
});

test("no event holds the app's own path, which may have a secret in it", async () => {
  const { authority, bob, forward } = await openCloud();
  const paths: string[] = [];
  authority.on('decision', ({ path }) => paths.push(path!)).on('refusal', ({ path }) => paths.push(path));
  await forward(bob.key, 'AVIS/auth/discount/reset/secret').expect(200);
  await forward(bob.key, 'AVIS/auth/a%25b/reset/secret').expect(400);
  await forward(bob.key, 'AVIS/auth/%E0/reset/secret').expect(400);
  expect(paths).toEqual(['discount', 'a%25b', '%E0'].map((each) => `/tenants/AVIS/auth/${each}`));
});

test("over https only the __Host- cookie counts, and only at the app's own host", async () => {
  const { url, avis, bob, tokenFor } = await openCloud();
  await avis.configure({ redirectUris: ['https://shop.example/_cttm/callback'] });
  const token = await tokenFor(bob.key, 'AVIS');
  const ask = (Cookie: string, Host = 'shop.example') =>
    request(url).get('/tenants/AVIS/auth/discount').set({ Cookie, Host });
  await ask(`a=b; __Host-cttm-token.avis=${token}`).expect(200);
  await ask(`cttm-token.avis=${token}`).expect(401);
  await ask(`__Host-cttm-token.avis=${bob.key}`).expect(401);
  await ask(`__Host-cttm-token.avis=${token}`, 'other.example').expect(401);
  await ask(`__Host-cttm-token.avis=${token}`).set('X-Auth-Token', 'cttm_wrong').expect(401);
});
