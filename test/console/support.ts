import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Authority } from 'cttm';
import { adminRouter, ssoRouter } from 'cttm/express';
import express from 'express';
import session from 'express-session';
import type { Browser, BrowserContextOptions, Locator, Page } from 'playwright-core';
import { launchBrowser } from '../support/browser';

export const OPERATOR_KEY = 'the-operator-key';
const MOUNT = '/some/where/else';

export const button = (within: Page | Locator, name: string) => within.getByRole('button', { name, exact: true });
export const field = (within: Page | Locator, label: string) => within.getByLabel(label, { exact: true });

/** Waits until an element says something. */
export const says = (element: Locator, text: string | RegExp) => element.filter({ hasText: text }).first().waitFor();

/** Searches in a picker, and takes the name from what it offers. */
export async function pick(page: Page, label: string, search: string, name: string) {
  await field(page, label).fill(search);
  await page.getByRole('option', { name, exact: true }).click();
}

/** Waits for the preview, confirms it, and gives what it said. */
export async function confirm(page: Page, action: string) {
  const dialog = page.getByRole('dialog');
  await says(dialog, /changes? to the policy/);
  const preview = await dialog.textContent();
  await button(dialog, action).click();
  await dialog.waitFor({ state: 'detached' });
  return preview;
}

export const goTo = (page: Page, title: string) => page.getByRole('link', { name: title, exact: true }).click();

/** Gives a suite its browser. A test fails if a page throws, breaks its security policy or loads from elsewhere. */
export function useConsole() {
  let browser: Browser;
  const servers: Server[] = [];
  const faults: string[] = [];

  beforeAll(async () => void (browser = await launchBrowser()));
  afterAll(() => browser?.close());
  afterEach(async () => {
    await Promise.all(browser.contexts().map((context) => context.close()));
    for (const server of servers.splice(0)) server.close().closeAllConnections();
    expect(faults.splice(0)).toEqual([]);
  });

  return async function serve(authority: Authority, options?: Parameters<typeof adminRouter>[1]) {
    const app = express();
    const server = app.listen(0, '127.0.0.1');
    servers.push(server);
    await once(server, 'listening');
    const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    // The host's own sign-in, which here is a plain cookie.
    const user = (req: express.Request) =>
      decodeURIComponent(/\buser=([^;]*)/.exec(req.headers.cookie ?? '')?.[1] ?? '');
    app.use(session({ secret: 'test', resave: false, saveUninitialized: false }));
    app.use('/sso', ssoRouter(authority, { baseUrl: `${origin}/sso` }));
    app.use(MOUNT, adminRouter(authority, { operatorKey: OPERATOR_KEY, loginUrl: '/sso', user, ...options }));

    async function visit(who: string | undefined, place = '', device?: BrowserContextOptions) {
      const context = await browser.newContext({ locale: 'en-US', timezoneId: 'America/Chicago', ...device });
      if (who) await context.addCookies([{ name: 'user', value: encodeURIComponent(who), url: origin }]);
      const page = await context.newPage();
      page.on('pageerror', (error) => faults.push(error.message));
      page.on('request', (request) => !request.url().startsWith(origin) && faults.push(request.url()));
      page.on(
        'console',
        (line) => line.type() === 'error' && !/status of 4\d\d/.test(line.text()) && faults.push(line.text()),
      );
      await page.goto(`${origin}${MOUNT}/console${place}`);
      return page;
    }
    return { app, origin, visit };
  };
}
