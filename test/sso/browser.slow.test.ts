import { CHROMIUM, launchBrowser } from '../support/browser';
import { describeWith } from '../support/programs';
import { openSite } from './app';
import { SIMPLESAMLPHP, startSimpleSamlPhp } from './simplesamlphp';

describeWith([CHROMIUM, SIMPLESAMLPHP], 'in a browser', () => {
  test('Bob signs in and out through our pages, at a provider on another site', async () => {
    const site = await openSite({ hostname: 'localhost' });
    const { metadata } = await startSimpleSamlPhp(`${site.baseUrl}/UTSA`, { IDP_BINDING: 'POST' });
    await site.utsa.configureSso({ saml: { metadata } });
    const browser = await launchBrowser();
    try {
      const page = await browser.newPage();
      await page.goto(`${site.origin}/library`);
      await page.getByLabel('short name').fill('utsa');
      await page.keyboard.press('Enter');
      await page.fill('#username', 'bob');
      await page.fill('#password', 'bobpass');
      await page.keyboard.press('Enter');
      await page.waitForURL(`${site.origin}/library`);
      expect(site.served).toEqual(['bob@UTSA']);

      await page.goto(`${site.baseUrl}/logout?returnTo=/bye`);
      await page.getByRole('button', { name: 'Sign out' }).click();
      await page.waitForURL(`${site.origin}/bye`);
      expect(await page.innerText('body')).toBe('nobody');
    } finally {
      await browser.close();
    }
  }, 120_000);
});
