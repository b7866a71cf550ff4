import type { Browser, Page } from 'playwright-core';
import { button, confirm, field, goTo, says } from '../console/support';
import { CHROMIUM, launchBrowser } from '../support/browser';
import { describeWith } from '../support/programs';
import { scratchFolder } from '../support/scratch';
import { startSamples } from './support';

describeWith([CHROMIUM], 'the samples', () => {
  let browser: Browser;
  beforeAll(async () => void (browser = await launchBrowser()));
  afterAll(() => browser?.close());

  async function choose(page: Page, person: string) {
    await says(page.getByRole('main'), 'This is a demo.');
    expect(new URL(page.url()).hostname).toBe('localhost');
    await page.getByRole('button', { name: person }).click();
    await page.waitForURL((url) => url.hostname === '127.0.0.1' && !url.pathname.startsWith('/sso'));
    return page;
  }

  const pages = new Map<string, Page>();
  afterEach(() => {
    pages.clear();
    return Promise.all(browser.contexts().map((context) => context.close()));
  });

  /** Follows a step of the tour. Each person has a browser of their own, and signs in once. */
  async function follow(origin: string, step: string, section = 'Start here') {
    const person = step.split(' ')[0]!;
    const known = pages.get(origin + person);
    const page = known ?? (await browser.newPage());
    pages.set(origin + person, page);
    await page.goto(origin);
    const link = page.locator('.card', { hasText: section }).getByRole('link', { name: step });
    const url = new URL((await link.getAttribute('href'))!, origin);
    await page.goto(known ? origin + url.searchParams.get('returnTo') : url.href);
    return known ?? choose(page, person);
  }

  async function removeTrust(admin: Page) {
    await goTo(admin, 'Trusts');
    await button(admin, 'Remove').click();
    await confirm(admin, 'Remove the trust');
  }

  const reload = async (page: Page) => (await page.reload())!.status();

  test('Bob has the discount until Ann removes the trust, and a restart does not bring it back', async () => {
    const env = { CTTM_STORE: scratchFolder() };
    const { origin, stop } = await startSamples(env);
    const bob = await browser.newPage();
    await bob.goto(`${origin}/avis`);
    await goTo(bob, 'See the discount');
    await goTo(bob, 'Sign in at UTSA');
    await choose(bob, 'Bob');
    await says(bob.getByRole('main'), /Your discount: 25% off[^]*Why you are allowed[^]*gamma trust[^]*\$30/);

    const dave = await follow(origin, 'Dave is no student');
    await says(dave.getByRole('main'), 'Why you are denied');
    expect(await reload(dave)).toBe(403);
    for (const path of ['library', 'staff']) expect((await dave.goto(`${origin}/utsa/${path}`))!.status()).toBe(403);
    await button(dave, 'Sign out').click();
    await says(dave.getByRole('navigation', { name: 'Account' }), 'Sign in at');

    const ann = await follow(origin, 'Ann runs AVIS');
    await removeTrust(ann);
    expect(await reload(bob)).toBe(403);
    expect(await bob.textContent('main')).not.toContain('25% off');

    await stop();
    pages.clear();
    const restarted = await startSamples(env);
    const bobAgain = await follow(restarted.origin, 'Bob is a student');
    expect(await reload(bobAgain)).toBe(403);
    expect((await bobAgain.goto(`${restarted.origin}/utsa/library`))!.status()).toBe(200);

    // Bob becomes Carol, who sees in the console what the provider sent.
    await bobAgain.getByRole('navigation', { name: 'Account' }).getByRole('link', { name: 'UTSA' }).click();
    const carol = await choose(bobAgain, 'Carol');
    await goTo(carol, 'Console');
    await goTo(carol, 'Sign-in');
    await says(carol.getByRole('region', { name: 'Last sign-in' }), /carol@UTSA signed in.*affiliationstaff/);
  }, 300_000);

  test('the student offer is for students and small cars, while UTSA shares the affiliation', async () => {
    const { origin } = await startSamples({ CTTM_STORE: scratchFolder() });
    const step = (name: string) => follow(origin, name, 'Or under a condition');
    const listed = async (page: Page) => {
      await page.goto(`${origin}/avis/offers`);
      return page.locator('.car h2').allTextContents();
    };
    const statusOf = async (page: Page, path: string) => (await page.goto(`${origin}/avis/${path}`))!.status();
    await removeTrust(await follow(origin, 'Ann runs AVIS'));

    const carol = await step('Carol shares');
    await button(carol, 'Share the affiliation').click();
    await says(carol.getByRole('status'), 'AVIS may now make offers');
    const ann = await step('Ann makes');
    await button(ann, 'Make the offer').click();
    await says(ann.getByRole('status'), 'The offer is on.');

    const [bob, dave] = [await step('Bob sees just'), await step('Dave sees none')];
    expect([await listed(bob), await listed(dave)]).toEqual([['City', 'Sedan'], []]);
    for (const [path, forBob] of Object.entries({
      'discount/City': 200,
      'discount/Van': 403,
      'discount/Bus': 404,
      desk: 403,
    })) {
      expect([await statusOf(bob, path), await statusOf(dave, path)]).toEqual([forBob, 403]);
    }

    await button(carol, 'Stop sharing').click();
    await says(carol.getByRole('status'), 'no longer');
    expect(await listed(bob)).toEqual([]);
  }, 300_000);

  test("the tour's steps bring the discount back under each type of trust", async () => {
    const { origin } = await startSamples({ CTTM_STORE: scratchFolder() });
    const bob = await follow(origin, 'Bob is a student');
    await removeTrust(await follow(origin, 'Ann runs AVIS'));
    let grantor!: Page;

    for (const [type, person] of Object.entries({ Alpha: 'Ann', Beta: 'Carol', Gamma: 'Ann' })) {
      const trustor = await follow(origin, `${person} states the trust`, `${type}:`);
      expect(await field(trustor, 'Partner').inputValue()).toBe(person === 'Ann' ? 'UTSA' : 'AVIS');
      await button(trustor, 'Preview').click();
      await confirm(trustor, 'State the trust');
      expect(await reload(bob)).toBe(403);

      grantor = await follow(origin, type === 'Gamma' ? 'Carol gives' : 'Ann gives', `${type}:`);
      if (type === 'Gamma') {
        const forged = await grantor.request.post(grantor.url(), { form: { action: 'give', token: 'guessed' } });
        expect([forged.status(), await reload(bob)]).toEqual([403, 403]);
        await button(grantor, 'Give students the discount').click();
        await says(grantor.getByRole('status'), 'Students now have the discount.');
        const trail = await (await grantor.request.get(`${origin}/admin/tenants/UTSA/audit?limit=1`)).json();
        expect(trail.items).toMatchObject([{ actor: 'carol@UTSA', effects: [{ after: { what: 'customer#AVIS' } }] }]);
      } else {
        await button(grantor, 'Preview').click();
        await confirm(grantor, 'Grant it');
      }
      expect(await reload(bob)).toBe(200);
      await says(bob.locator('.chain'), `${type.toLowerCase()} trust`);
      await removeTrust(await follow(origin, `${person} removes the trust`, `${type}:`));
    }

    await button(grantor, 'Give students the discount').click();
    await says(grantor.getByRole('alert'), "It needs AVIS's gamma trust in UTSA.");
  }, 300_000);
});
