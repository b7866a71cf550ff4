import type { Page } from 'playwright-core';
import { createSigner } from '../../samples/provider/saml';
import { CHROMIUM } from '../support/browser';
import { openExample } from '../support/example';
import { describeWith } from '../support/programs';
import { button, confirm, field, goTo, says, useConsole } from './support';

describeWith([CHROMIUM], 'sessions in the console', () => {
  const serve = useConsole();

  /** UTSA on a provider that vouches at once for whoever `provider.person` is. */
  async function withSso() {
    const example = await openExample();
    const { app, origin, visit } = await serve(example.authority, { user: undefined });
    const { metadata, acsUrl, respond } = await createSigner('UTSA', origin, `${origin}/sso`);
    await example.utsa.configureSso({ saml: { metadata } });
    const provider = { person: 'carol' };
    app.get('/UTSA', async ({ query }, res) => {
      const answer = await respond(query, { id: provider.person, affiliation: 'staff' } as Parameters<
        typeof respond
      >[1]);
      res.send(`<form method="post" action="${acsUrl}"><input name="SAMLResponse" value="${answer}">
        <input name="RelayState" value="${query.RelayState ?? ''}"></form><script>document.forms[0].submit()</script>`);
    });
    async function signIn(page: Page) {
      await field(page, "Your organisation's short name, or your e-mail address").fill('UTSA');
      await button(page, 'Continue').click();
      await page.getByText('Signed in as').waitFor();
    }
    const carol = await visit(undefined, '#/UTSA/sso');
    await goTo(carol, 'Sign in');
    await signIn(carol);
    return { ...example, origin, provider, signIn, carol };
  }

  async function inNewTab(page: Page, link: string) {
    const [tab] = await Promise.all([page.context().waitForEvent('page'), goTo(page, link)]);
    return tab;
  }

  test('signing out ends the session in every tab, and each follows the next sign-in', async () => {
    const { carol, provider, signIn, utsa } = await withSso();
    await utsa.grant('tenant.read%UTSA', { to: 'bob@UTSA' });
    const other = await carol.context().newPage();
    await other.goto(carol.url());
    await says(other.locator('.identity'), 'Signed in as carol@UTSA');

    await goTo(carol, 'Sign out');
    await button(carol, 'Sign out').click();
    await carol.getByRole('heading', { name: 'Welcome' }).waitFor();
    expect((await carol.request.get(new URL('../tenants/UTSA', carol.url()).href)).status()).toBe(401);
    await says(other.getByRole('main'), 'Your session has ended');

    provider.person = 'bob';
    await goTo(carol, 'Sign in');
    await signIn(carol);
    await says(other.locator('.identity'), 'Signed in as bob@UTSA');
    await says(other.getByRole('main'), 'but not change it');
  });

  test('a form outlives its session', async () => {
    const { authority, carol, signIn } = await withSso();
    await goTo(carol, 'Roles');
    await button(carol, 'New role').click();
    await field(carol, 'Name').fill('tutor');
    await carol.context().clearCookies();
    await button(carol, 'Create the role').click();
    await says(carol.getByRole('alert'), 'Your session has ended. What you typed is kept.');
    await signIn(await inNewTab(carol, 'Sign in again in a new tab'));
    await carol.getByText('Your session has ended').waitFor({ state: 'detached' });
    await button(carol, 'Create the role').click();
    await says(carol.getByRole('status'), 'is ready');
    expect(await authority.exists('tutor#UTSA')).toBe(true);
  });

  test("nothing is done in another name than the one on the screen, and the app's own sign-out is offered", async () => {
    const { authority, avis } = await openExample();
    await avis.grant('tenant.admin#AVIS', { to: 'bob@UTSA' });
    const { origin, visit } = await serve(authority, { logoutUrl: '/bye' });
    const ann = await visit('ann@AVIS', '#/AVIS/roles');
    expect(await ann.getByRole('link', { name: 'Sign out' }).getAttribute('href')).toContain(`${origin}/bye?returnTo=`);
    await button(ann, 'New role').click();
    await field(ann, 'Name').fill('driver');
    await ann.context().addCookies([{ name: 'user', value: 'bob%40UTSA', url: origin }]);
    await button(ann, 'Create the role').click();
    await says(ann.getByRole('status'), 'You are now signed in as bob@UTSA');
    expect(await authority.exists('driver#AVIS')).toBe(false);
  });

  test('a change of sign-in settings shows old and new, and a test warns of a lock-out', async () => {
    const { carol, utsa } = await withSso();
    const dialog = carol.getByRole('dialog');
    async function rehearse() {
      await button(carol, 'Test these settings').click();
      const tab = await inNewTab(carol, 'Sign in at the provider, in a new tab');
      await tab.getByRole('heading', { name: 'The test is over' }).waitFor();
    }
    await button(carol, 'Edit').click();
    await field(carol, 'Attribute that names the user (optional)').fill('affiliation');
    await button(carol, 'Preview').click();
    await says(dialog.getByRole('row'), 'Users are named byThe NameIDaffiliation');
    await button(carol, 'Cancel').click();

    await button(carol, 'Restrict sign-in').click();
    await field(carol, 'Only those whose attribute').fill('affiliation');
    await field(carol, 'Is one of').fill('student');
    await button(carol, 'Preview').click();
    await rehearse();
    await says(dialog.getByRole('alert'), /may lock you out. A sign-in rule refuses this person/);
    expect((await utsa.sso()).settings).not.toHaveProperty('signInRules');
    await button(carol, 'Back').click();
    await field(carol, 'Is one of').fill('staff');
    await button(carol, 'Preview').click();
    await rehearse();
    await says(dialog, 'The sign-in works, as carol@UTSA. That user would be an admin.');
    await confirm(carol, 'Save the restriction');
  });
});
