import type { Page } from 'playwright-core';
import { CHROMIUM } from '../support/browser';
import { openExample } from '../support/example';
import { describeWith } from '../support/programs';
import { eventually } from '../support/scratch';
import { button, confirm, field, goTo, OPERATOR_KEY, pick, says, useConsole } from './support';

const PAGES = [
  'Users',
  'Roles',
  'Permissions',
  'Grants',
  'Import',
  'Check access',
  'Access review',
  'Audit trail',
  'Sign-in',
  'Keys',
  'Settings',
  'Roles elsewhere',
  'Shared attributes',
  'Invitations',
  'Built-in roles',
  'App addresses',
  'Policy file',
  'Trusts',
];

async function openPage(page: Page, title: string) {
  await goTo(page, title);
  await page.getByRole('heading', { level: 1, name: title }).waitFor();
  await page.locator('[aria-busy=true]').first().waitFor({ state: 'detached' });
  if (title === 'Sign-in') await page.getByRole('region', { name: 'Your provider', exact: true }).waitFor();
}

async function tabTo(page: Page, text: string) {
  for (let presses = 0; presses < 40; presses++) {
    await page.keyboard.press('Tab');
    if ((await page.evaluate('document.activeElement.textContent.trim()')) === text) return;
  }
  throw new Error(`The Tab key does not reach "${text}".`);
}

describeWith([CHROMIUM], "the console's visitors", () => {
  const serve = useConsole();

  test('an admin states a trust by keyboard alone', async () => {
    const { authority, utsa } = await openExample();
    const ann = await (await serve(authority)).visit('ann@AVIS');
    const { keyboard } = ann;
    await button(ann, 'State a trust').waitFor();
    await tabTo(ann, 'State a trust');
    await keyboard.press('Enter');
    await ann.getByRole('dialog').waitFor();
    await keyboard.press('Escape');
    await ann.getByRole('dialog').waitFor({ state: 'detached' });
    expect(await ann.textContent(':focus')).toContain('State a trust');

    await keyboard.press('Enter');
    await ann.getByRole('dialog').waitFor();
    await keyboard.type('UTSA');
    await keyboard.press('Tab');
    await keyboard.press('Tab');
    await keyboard.type('cust');
    await eventually(async () => expect(await ann.getByRole('option').allTextContents()).toEqual(['customer#AVIS']));
    await keyboard.press('ArrowDown');
    await keyboard.press('Enter');
    await says(ann.getByRole('dialog'), 'UTSA may hand our customer role to its people.');
    await keyboard.press('Enter');
    await says(ann.getByRole('dialog'), '1 change to the policy');
    // Focus is on the title, so one Enter too many confirms nothing.
    expect(await ann.evaluate('document.activeElement.tagName')).toBe('H2');
    await tabTo(ann, 'State the trust');
    await keyboard.press('Enter');
    await says(ann.getByRole('status'), 'The trust is stated.');
    await utsa.grant('customer#AVIS', { to: 'student#UTSA' });
    expect(await authority.check('bob@UTSA', 'discount%AVIS')).toBe(true);
  });

  test('every page fits a phone and labels its fields, also with the longest names', async () => {
    const { authority, avis, shareDiscount } = await openExample();
    const [role, partner] = [`${'W'.repeat(256)}#AVIS`, 'P'.repeat(64)];
    await shareDiscount();
    await (await authority.createTenant(partner)).create(`r#${partner}`);
    await avis.create(role);
    await avis.trust(partner, 'alpha', { scope: [role] });
    await avis.grant(role, { to: `r#${partner}` });
    await avis.issueKey('ann@AVIS', { label: 'K'.repeat(200) });
    const ann = await (await serve(authority)).visit('ann@AVIS', '', { viewport: { width: 360, height: 700 } });
    for (const title of PAGES) {
      await button(ann, 'Menu').click();
      await openPage(ann, title);
      const found = await ann.evaluate(`({
        width: document.documentElement.scrollWidth,
        unlabelled: [...document.querySelectorAll('input, select')].filter((e) => !e.labels.length && !e.ariaLabel).length,
      })`);
      expect([title, found]).toEqual([title, { width: 360, unlabelled: 0 }]);
    }
  });

  test('10,000 users are paged and searched on the server', async () => {
    const { authority, utsa } = await openExample();
    const names = Array.from({ length: 10_000 }, (_, at) => `user${String(at).padStart(4, '0')}@UTSA`);
    await utsa.apply(
      names.flatMap((name) => [
        { op: 'create', name },
        { op: 'grant', what: 'student#UTSA', to: name },
      ]),
    );
    const carol = await (await serve(authority)).visit('carol@UTSA', '#/UTSA/users');
    const rows = carol.locator('.rows > li');
    await button(carol, 'Next').click();
    await says(rows.first(), 'user0018@UTSA');
    expect(await rows.count()).toBe(20);
    await field(carol, 'Search users').fill('9876');
    await goTo(carol, 'user9876@UTSA');
    await says(carol.getByRole('region', { name: 'What it can do now' }), 'library%UTSA');

    await goTo(carol, 'Roles');
    await button(carol, 'Remove student#UTSA').click();
    expect(await confirm(carol, 'Remove the role')).toContain('10,001 users lose access');
    expect(await authority.check('user9876@UTSA', 'library%UTSA')).toBe(false);
  });

  test('a reader sees every page, and is offered no change', async () => {
    const { authority, avis, shareDiscount } = await openExample();
    await shareDiscount();
    await avis.create('reader@AVIS');
    await avis.grant('tenant.read%AVIS', { to: 'reader@AVIS' });
    const reader = await (await serve(authority)).visit('reader@AVIS');
    await says(reader.getByRole('main'), 'but not change it');
    for (const title of PAGES) {
      await openPage(reader, title);
      const buttons = await reader.locator('main button:visible:not(.lane)').allTextContents();
      expect(buttons.filter((text) => !/^(Check|Copy|Download \w+)$/.test(text))).toEqual([]);
      expect(await reader.getByRole('alert').count()).toBe(0);
    }
  });

  test('an outsider is told so, and somebody whose session has ended is asked to sign in', async () => {
    const { authority, shareDiscount } = await openExample();
    await shareDiscount();
    const { visit } = await serve(authority);
    const bob = await visit('bob@UTSA', '#/AVIS/users');
    await says(bob.getByRole('alert'), 'tenant.read%AVIS');
    await goTo(bob, 'Your tenants');
    await says(bob.getByRole('main'), 'You are not an admin of any tenant');

    const ann = await visit('ann@AVIS');
    await button(ann, 'Remove').waitFor();
    await ann.context().clearCookies();
    await button(ann, 'Remove').click();
    const href = await ann.getByRole('link', { name: 'Sign in', exact: true }).getAttribute('href');
    expect(new URL(href!).searchParams.get('returnTo')).toBe('/some/where/else/console/#/AVIS/trusts');
  });

  test('a key is shown once, lets its holder in, stays out of URLs, and is revoked', async () => {
    const { authority } = await openExample();
    const { visit } = await serve(authority);
    const ann = await visit('ann@AVIS', '#/AVIS/keys');
    await button(ann, 'Issue a key').click();
    await pick(ann, 'Acts as', 'ann', 'ann@AVIS');
    await field(ann, 'What it is for (optional)').fill('Laptop');
    await pick(ann, 'Only through these roles (optional)', 'admin', 'tenant.admin#AVIS');
    await button(ann, 'Issue the key').click();
    const key = await field(ann, 'Key').inputValue();
    await button(ann, 'Close').click();
    await says(ann.getByRole('main'), 'Laptop acts as ann@AVIS only through tenant.admin#AVIS');
    expect(await ann.content()).not.toContain(key);

    const holder = await visit(undefined);
    const urls: string[] = [];
    holder.on('request', (request) => urls.push(request.url()));
    await field(holder, 'Key').fill(`${OPERATOR_KEY}-not`);
    await button(holder, 'Enter').click();
    await says(holder.getByRole('alert'), 'That key is not known');
    await field(holder, 'Key').fill(key);
    await button(holder, 'Enter').click();
    await button(holder, 'State a trust').waitFor();
    expect([holder.url(), ...urls].join()).not.toContain(key);
    expect(await holder.context().storageState()).toEqual({ cookies: [], origins: [] });

    await button(ann, 'Revoke the key Laptop').click();
    await confirm(ann, 'Revoke the key');
    await holder.reload();
    await field(holder, 'Key').waitFor();
    expect(await holder.evaluate('sessionStorage.length')).toBe(0);
  });

  test('a user founds a tenant, cannot leave it with no admin, and deletes it', async () => {
    const { authority } = await openExample();
    const bob = await (await serve(authority, { selfService: true })).visit('bob@UTSA');
    await button(bob, 'New tenant').click();
    await field(bob, 'Name').fill('chess.club-1');
    await button(bob, 'Create the tenant').click();
    await goTo(bob, 'Settings');
    await button(bob, 'Revoke tenant.admin#chess.club-1 from bob@UTSA').click();
    await says(bob.getByRole('alert'), 'with no admin');
    await button(bob, 'Cancel').click();
    await button(bob, 'Delete chess.club-1').click();
    await field(bob, 'Type chess.club-1 to go on').fill('chess.club-1');
    await button(bob, 'Preview').click();
    await confirm(bob, 'Delete the tenant');
    await bob.getByRole('heading', { name: 'Tenants' }).waitFor();
    expect(await authority.check('bob@UTSA', 'tenant.manage%chess.club-1')).toBe(false);
  });
});
