import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import type { Browser, Page } from 'playwright-core';
import request from 'supertest';
import { reached } from '../cli/serve/service';
import { CHROMIUM, launchBrowser } from '../support/browser';
import { open } from '../support/example';
import { describeWith } from '../support/programs';
import { eventually, ROOT } from '../support/scratch';
import { PYTHON } from '../keystone/openstack';
import { CADDY, NGINX, pathWith, TRAEFIK } from './proxies';

for (const proxy of [NGINX, CADDY, TRAEFIK]) {
  describeWith([proxy, PYTHON, CHROMIUM], `the Python sample behind ${proxy.name}`, () => {
    let sample: ChildProcess, browser: Browser, app: string, service: string, store: string;

    beforeAll(async () => {
      const env = { ...process.env, PATH: await pathWith(proxy.name) };
      sample = spawn(process.execPath, ['--import', 'tsx', 'samples/python/start.ts', proxy.name], { cwd: ROOT, env });
      let said = '';
      for (const stream of [sample.stdout!, sample.stderr!]) stream.on('data', (chunk) => (said += chunk));
      await eventually(() => expect(said).toContain('Ctrl+C'), 120_000);
      [app = '', service = ''] = said.match(/http:\/\/[^/]+/g)!;
      store = join(/store in (.*)\. Ctrl/.exec(said)![1]!, 'cttm-data');
      browser = await launchBrowser();
    });
    afterAll(async () => {
      await browser?.close();
      if (sample.kill()) await once(sample, 'exit');
    });

    async function signIn(person: string, path = '/') {
      const page = await (await browser.newContext({ viewport: { width: 900, height: 640 } })).newPage();
      await page.goto(app + path);
      await choose(page, person);
      return page;
    }

    async function choose(page: Page, person: string) {
      await page.getByLabel('short name').fill('UTSA');
      await page.getByRole('button', { name: 'Continue' }).click();
      await page.getByRole('button', { name: person }).click();
      await page.getByRole('heading', { name: 'Continue to AVIS?' }).waitFor();
    }

    async function photograph(page: Page, name: string) {
      if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
    }

    const ask = (headers = {}) =>
      request(`http://127.0.0.1:${new URL(app).port}`)
        .get('/')
        .set({ Host: new URL(app).host, ...headers });

    test('a program needs a key, and cannot say who it is', async () => {
      const utsa = (await open({ store })).tenant('UTSA');
      const [bob, dave] = [await utsa.issueKey('bob@UTSA'), await utsa.issueKey('dave@UTSA')];
      const claims = { 'X-User-Id': 'ann@AVIS', 'X-Original-URI': '/other' };
      await ask(claims).expect(401);
      await ask({ ...claims, 'X-Auth-Token': dave.key }).expect(403);
      await ask({ ...claims, Authorization: `Bearer ${bob.key}` }).expect(200, /10% off for bob@UTSA</);
    });

    test('Dave may decline, gets no discount if he agrees, and can make way for Bob', async () => {
      const page = await signIn('Dave');
      await page.getByRole('button', { name: 'Cancel' }).click();
      await page.getByText('This app was not told who you are.').waitFor();
      await page.getByRole('link', { name: 'Try again' }).click();
      const refused = page.waitForResponse(`${app}/`);
      await page.getByRole('button', { name: 'Tell AVIS who I am' }).click();
      expect((await refused).status()).toBe(403);

      await page.getByText('dave@UTSA').waitFor();
      await photograph(page, `no-access-${proxy.name}`);
      await page.getByRole('button', { name: 'Use another account' }).click();
      await page.getByRole('button', { name: 'Sign out' }).click();
      await page.getByRole('heading', { name: 'Signed out' }).waitFor();
      await photograph(page, 'signed-out');
      await page.getByRole('link', { name: 'Sign in to avis.localhost' }).click();
      await choose(page, 'Bob');
      await page.getByRole('button', { name: 'Tell AVIS who I am' }).click();
      await page.getByRole('heading', { name: '10% off for bob@UTSA' }).waitFor();
    });

    test('Bob signs in by SAML and gets his discount, while the trust and his sign-in last', async () => {
      const page = await signIn('Bob', '/cars?size=small&seats=2');
      await photograph(page, 'consent');
      await page.getByRole('button', { name: 'Tell AVIS who I am' }).click();
      const discount = page.getByRole('heading', { name: '10% off for bob@UTSA' });
      await discount.waitFor();
      expect(page.url()).toBe(`${app}/cars?size=small&seats=2`);
      await page.goBack();
      await discount.waitFor();
      const apps = (await page.context().cookies()).filter(({ domain }) => domain !== '127.0.0.1');
      expect(apps).toMatchObject([{ name: 'cttm-token.avis', domain: 'avis.localhost', httpOnly: true }]);
      const first = { 'X-Auth-Token': apps[0]!.value };

      const authority = await open({ store });
      const suspend = async (suspended: boolean) =>
        reached(service, await authority.tenant('AVIS').updateTrust('UTSA', 'gamma', { suspended }));
      await suspend(true);
      expect((await page.reload())!.status()).toBe(403);
      await suspend(false);

      // As when the token has expired: a new one comes with no question.
      await page.context().clearCookies({ name: 'cttm-token.avis' });
      await page.goto(`${app}/`);
      await discount.waitFor();

      await page.getByRole('button', { name: 'Sign out' }).click();
      await page.waitForURL(`${service}/sso/logout?*`);
      await ask(first).expect(200);
      await page.getByRole('button', { name: 'Sign out' }).click();
      await page.getByRole('heading', { name: 'Signed out' }).waitFor();
      await ask(first).expect(401);
      await page.goto(`${app}/`);
      await page.getByLabel('short name').waitFor();
    });
  });
}
