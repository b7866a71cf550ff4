import { readFileSync } from 'node:fs';
import type { IncomingHttpHeaders } from 'node:http';
import { join } from 'node:path';
import type { Browser } from 'playwright-core';
import { CHROMIUM, launchBrowser } from '../support/browser';
import { listen } from '../support/listen';
import { describeWith } from '../support/programs';
import { ROOT } from '../support/scratch';
import { openService } from '../tokens/service';
import { CADDY, NGINX, sendRaw, startAppProxy, startFront, TRAEFIK } from './proxies';

const portOf = (url: string) => Number(new URL(url).port);
const portBefore = (service: string, front: string) =>
  front === 'nothing' ? portOf(service) : startFront(front, portOf(service));
const DOTS = ['/../', '/%2e%2e/', '/.%2E/', '/..%2f', '%2f..%2f', '/..\\', '\\..\\', '//../', '/x//../../', '/..;/'];

/** The sample's proxy before an app that notes what reaches it, and perhaps another proxy before the service. */
async function openChain(proxy: string, front = 'nothing') {
  const clock = { ahead: 0 };
  const service = await openService({ authority: { now: () => Date.now() + clock.ahead } });
  const reached: { url?: string; headers: IncomingHttpHeaders }[] = [];
  const app = await listen(({ url, headers }, res) => {
    reached.push({ url, headers });
    res.writeHead(200, { 'Content-Type': 'text/html', 'Set-Cookie': 'own=1' }).end(`<h1>${headers['x-user-id']}</h1>`);
  });
  const servicePort = await portBefore(service.origin, front);
  const port = await startAppProxy(proxy, { app: portOf(app), service: servicePort });
  const Host = `avis.localhost:${port}`;
  await service.avis.configure({ redirectUris: [`http://${Host}/_cttm/callback`] });
  const ask = (path: string, headers = {}, method?: string) => sendRaw(port, path, { Host, ...headers }, method);
  return { ...service, clock, reached, ask, appUrl: `http://${Host}` };
}

describeWith([NGINX, CADDY, TRAEFIK, CHROMIUM], "the samples' proxies", () => {
  let browser: Browser;
  beforeAll(async () => void (browser = await launchBrowser()));
  afterAll(() => browser?.close());

  describe.each(['nginx', 'caddy', 'traefik'])('%s', (proxy) => {
    test.each(['nothing', 'caddy', 'traefik'])(
      'with %s before the service, a long link is kept, scripts outlast the hour, and logout ends all',
      async (front) => {
        const { origin, bob, appUrl, clock, ask, forward } = await openChain(proxy, front);
        const context = await browser.newContext();
        await context.addCookies([...bob.cookies].map(([name, value]) => ({ name, value, url: origin })));
        const page = await context.newPage();
        const link = `${appUrl}/cars?q=${'%22car%22,'.repeat(395)}`;
        await page.goto(link, { waitUntil: 'commit' });
        await page.getByRole('heading', { name: 'bob@UTSA' }).waitFor();
        expect(page.url()).toBe(link);

        const tokens: string[] = [];
        for (const minutes of [40, 80, 90]) {
          clock.ahead = minutes * 60_000;
          await context.clearCookies({ name: 'own' });
          expect(await page.evaluate(async () => (await fetch('/data')).status)).toBe(200);
          const cookies = await context.cookies(appUrl);
          expect(cookies.map(({ name }) => name).sort()).toEqual(['cttm-token.avis', 'own']);
          tokens.push(cookies.find(({ name }) => name !== 'own')!.value);
        }
        await forward(tokens[0]!).expect(200);
        await ask('/_cttm/logout', { Cookie: `cttm-token.avis=${tokens[2]}` }, 'POST');
        for (const token of tokens) await forward(token).expect(401);
        await context.close();
      },
    );

    test('a preflight is answered without the app, and no header makes one of another request', async () => {
      const { ask, reached, utsa } = await openChain(proxy);
      const ALLOW = 'access-control-allow-origin';
      const Origin = 'https://partner.example';
      const preflight = { Origin, 'Access-Control-Request-Method': 'PUT' };
      const { status, headers } = await ask('/cars', preflight, 'OPTIONS');
      expect([status! < 300, headers[ALLOW]]).toEqual([true, Origin]);
      expect(headers['access-control-allow-headers']).toContain('Authorization');
      expect(
        (await ask('/', { ...preflight, Origin: 'https://other.example' }, 'OPTIONS')).headers[ALLOW],
      ).toBeUndefined();
      expect((await ask('/', { ...preflight, 'X-Forwarded-Method': 'OPTIONS' })).status).toBe(401);
      expect((await ask('/', {}, 'OPTIONS')).status).toBe(401);
      await utsa.create('dave@UTSA');
      const dave = { Origin, 'X-Auth-Token': (await utsa.issueKey('dave@UTSA')).key };
      expect((await ask('/', dave, 'POST')).status).toBe(403);
      expect(reached).toEqual([]);

      const claims = { 'X-User-Id': 'ann@AVIS', X_User_Id: 'ann@AVIS', 'X-Roles': 'ann', x_roles: 'ann' };
      const Authorization = `Bearer ${(await utsa.issueKey('bob@UTSA')).key}`;
      const answer = await ask('/cars?a=1', { Origin, Authorization, ...claims }, 'PUT');
      expect(answer).toMatchObject({ status: 200, headers: { [ALLOW]: Origin, 'set-cookie': ['own=1'] } });
      expect(reached).toMatchObject([{ url: '/cars?a=1', headers: { 'x-user-id': 'bob@UTSA' } }]);
      expect(JSON.stringify(reached)).not.toMatch(/ann|Bearer|reverse_proxy/);
    });

    test.each(['nothing', 'traefik'])('with %s before the service, the app gets no dot segments', async (front) => {
      const { ask, reached, utsa } = await openChain(proxy, front);
      const headers = { 'X-Auth-Token': (await utsa.issueKey('bob@UTSA')).key, 'X-Cttm-Uri': '/' };
      expect((await ask('/.well-known/a.b', headers)).status).toBe(200);
      for (const dots of DOTS) await ask(`/refund${dots}cars`, headers);
      expect(reached.filter(({ url }) => decodeURIComponent(url!).includes('..'))).toEqual([]);
    });
  });

  // Envoy itself is not run. It sends path_prefix and then the client's raw path, with the app's Host.
  test.each(['nothing', 'caddy', 'traefik'])(
    "with %s before the service, Envoy's client cannot choose the permission",
    async (front) => {
      const { origin, avis, utsa } = await openService();
      await avis.create('cheap%AVIS');
      await avis.create('dave@AVIS');
      await avis.grant('cheap%AVIS', { to: 'dave@AVIS' });
      const port = await portBefore(origin, front);
      const [bob, dave] = [(await utsa.issueKey('bob@UTSA')).key, (await avis.issueKey('dave@AVIS')).key];
      const status = async (key: string, path: string) => (await sendRaw(port, path, { 'X-Auth-Token': key })).status;
      const base = '/tenants/AVIS/auth';
      const prefix = /path_prefix: ([^`]+)`/.exec(readFileSync(join(ROOT, 'docs/apps.md'), 'utf8'))![1];
      expect([await status(dave, `${base}/cheap`), await status(bob, `${prefix}/cars?a=1`)]).toEqual([200, 200]);
      for (const path of [...DOTS.flatMap((dots) => [`${dots}cheap`, `${dots}cheap/x`]), '/../../../../me']) {
        expect([path, await status(dave, prefix + path), await status(bob, prefix + path)]).toEqual([path, 403, 403]);
      }
      // With the path right after the permission, a proxy in front makes ordinary requests fail too.
      expect(await status(bob, `${base}/discount/cars`)).toBe(front === 'nothing' ? 200 : 400);
      for (const dots of DOTS) expect(await status(dave, `${base}/discount${dots}cheap/x`)).toBeGreaterThanOrEqual(400);
    },
  );
});
