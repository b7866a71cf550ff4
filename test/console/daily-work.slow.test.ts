import { readFile } from 'node:fs/promises';
import { CATALOG } from '../catalog/support';
import { CHROMIUM } from '../support/browser';
import { openExample } from '../support/example';
import { describeWith } from '../support/programs';
import { button, confirm, field, goTo, pick, says, useConsole } from './support';

const create = (names: string[]) => names.map((name) => ({ op: 'create' as const, name }));

describeWith([CHROMIUM], "an admin's daily work in the console", () => {
  const serve = useConsole();

  test('users are counted, found by label, changed together, and Back keeps the search', async () => {
    const { authority, avis } = await openExample();
    await avis.apply(create(Array.from({ length: 120 }, (_, at) => `u${at}@AVIS`)));
    await avis.updateUser('u7@AVIS', { label: 'Night desk' });
    const ann = await (await serve(authority)).visit('ann@AVIS', '#/AVIS/users');
    const main = ann.getByRole('main');
    await says(main, /121 users.*Page 1 of 7/);
    await field(ann, 'Select u0@AVIS').check();
    await field(ann, 'Search users').fill('night');
    await field(ann, 'Select u7@AVIS').check();
    await button(ann, 'Give a role').click();
    await field(ann, 'Role').fill('Customer');
    const match = (await ann.getByRole('option', { name: 'customer#AVIS' }).boundingBox())!;
    expect(match.y + match.height).toBeLessThan((await ann.locator('dialog footer').boundingBox())!.y);
    await ann.keyboard.press('Enter');
    expect(await confirm(ann, 'Give the role')).toContain('2 users gain access');
    await says(ann.locator('.person'), /Night desk.*customer#AVIS/);

    await goTo(ann, 'u7@AVIS');
    await ann.getByRole('heading', { level: 1, name: 'u7' }).waitFor();
    await ann.goBack();
    await says(main, '1 user found');
    await field(ann, 'Search users').fill('');
    await pick(ann, 'In the role', 'cust', 'customer#AVIS');
    await says(main, /(?<!\d)2 users/);
    await field(ann, 'Select this page').check();
    await button(ann, 'Suspend').click();
    await confirm(ann, 'Suspend them');
    expect((await avis.members({ among: 'suspended' })).items.map(({ user }) => user)).toEqual(['u0@AVIS', 'u7@AVIS']);

    await goTo(ann, 'Check access');
    await field(ann, 'User').fill('u10');
    await says(ann.getByRole('option').first(), /^u10@AVIS$/);
  });

  test('the trust that waits comes first, with a badge', async () => {
    const { authority, avis } = await openExample();
    await avis.configure({ requireConsent: true });
    for (let at = 0; at < 14; at++) await avis.trust((await authority.createTenant(`P${at}`)).name, 'gamma');
    await (await authority.createTenant('ZOO')).trust('AVIS', 'gamma');
    const ann = await (await serve(authority)).visit('ann@AVIS');
    await says(ann.getByRole('navigation', { name: 'Pages', exact: true }), '1 waiting');
    await says(ann.locator('.trust').first(), /Waits for your answer.*ZOO trusts AVIS/);
    await button(ann, 'Accept').click();
    await confirm(ann, 'Accept the trust');
    await ann.getByText('1 waiting').waitFor({ state: 'detached' });
  });

  test('a check is never stale, takes short names, and offers the grant that mends a denial', async () => {
    const { authority, avis } = await openExample();
    await avis.apply(create(['dave@AVIS', 'eve@avis.example@AVIS']));
    await avis.grant('customer#AVIS', { to: 'dave@AVIS' });
    const ann = await (
      await serve(authority)
    ).visit('ann@AVIS', '#/AVIS/why?user=dave@AVIS&permission=discount%25AVIS');
    const answer = ann.getByRole('region', { name: 'Answer' });
    await says(answer, /^Allowed/);
    await avis.revoke('customer#AVIS', { from: 'dave@AVIS' });
    await button(ann, 'Check').click();
    await says(answer, /^Denied/);
    await button(ann, 'Add dave to customer#AVIS').click();
    await button(ann, 'Preview').click();
    await confirm(ann, 'Grant it');
    await says(answer, /^Allowed/);

    await field(ann, 'User').fill('eve@avis.example');
    await answer.waitFor({ state: 'detached' });
    await field(ann, 'Permission').fill('discount');
    await ann.keyboard.press('Enter');
    await says(answer, /^Denied.*eve@avis.example@AVIS to discount%AVIS/);
    await field(ann, 'User').fill('dave');
    await ann.keyboard.press('Enter');
    await says(answer, /^Alloweddave@AVIS/);
  });

  test('an attribute is set and shared, and a condition from the form reads it', async () => {
    const { authority, shareDiscount } = await openExample();
    await shareDiscount();
    const { visit } = await serve(authority);
    const carol = await visit('carol@UTSA', '#/UTSA/users?name=bob@UTSA');
    await button(carol, 'Add an attribute').click();
    await field(carol, 'Attribute').fill('year');
    await field(carol, 'Kind').selectOption('Number');
    await field(carol, 'Value').fill('3');
    await button(carol, 'Preview').click();
    await confirm(carol, 'Save the attribute');

    const ann = await visit('ann@AVIS');
    await button(ann, 'Edit').click();
    await button(ann, 'Add a condition').click();
    await field(ann, 'Named').fill('year');
    await field(ann, 'Test').selectOption('is at least');
    await field(ann, 'Value').fill('2');
    await button(ann, 'Preview').click();
    expect(await confirm(ann, 'Save the trust')).toContain("Only if the user's year is at least 2");
    expect(await authority.check('bob@UTSA', 'discount%AVIS')).toBe(false);

    await goTo(carol, 'Shared attributes');
    await button(carol, 'Share attributes').click();
    await field(carol, 'Partner').fill('AVIS');
    await field(carol, 'Attributes').fill('year');
    await button(carol, 'Preview').click();
    await confirm(carol, 'Share them');
    expect(await authority.check('bob@UTSA', 'discount%AVIS')).toBe(true);

    await button(ann, 'Edit').click();
    await button(ann, 'Drop this condition').click();
    await button(ann, 'Preview').click();
    await confirm(ann, 'Save the trust');
    expect((await authority.tenant('AVIS').trusts()).items[0]).not.toHaveProperty('when');
  });

  test("an invitation to a built-in role is accepted by its link, and the guest's home ends it", async () => {
    const { authority } = await openExample();
    await authority.defineCatalog(CATALOG);
    const { visit } = await serve(authority);
    const ann = await visit('ann@AVIS', '#/AVIS/catalog');
    await says(ann.getByRole('listitem'), /editor#AVISinherits viewer#AVIS/);
    await goTo(ann, 'Invitations');
    await button(ann, 'Invite somebody').click();
    await field(ann, 'To this role').fill('viewer');
    await ann.keyboard.press('Enter');
    const { hash } = new URL(await field(ann, 'Link to send').inputValue());

    const bob = await visit('bob@UTSA', hash);
    await button(bob, 'Accept the invitation').click();
    await says(bob.getByRole('main'), 'You are now a member of viewer#AVIS');
    expect(bob.url()).not.toContain('cttminvite');
    expect(await authority.check('bob@UTSA', 'read%AVIS')).toBe(true);

    const carol = await visit('carol@UTSA', '#/UTSA/outside');
    await button(carol, 'End bob@UTSA in viewer#AVIS').click();
    await confirm(carol, 'End it');
    expect(await authority.check('bob@UTSA', 'read%AVIS')).toBe(false);
  });

  test('a policy file is downloaded, and takes the tenant back', async () => {
    const { authority, avis } = await openExample();
    const ann = await (await serve(authority)).visit('ann@AVIS', '#/AVIS/policy');
    const [download] = await Promise.all([ann.waitForEvent('download'), button(ann, 'Download YAML').click()]);
    const buffer = await readFile(await download.path());
    await avis.grant('refund%AVIS', { to: 'ann@AVIS' });
    await button(ann, 'Apply a file').click();
    await field(ann, 'File').setInputFiles({ name: download.suggestedFilename(), mimeType: 'text/plain', buffer });
    await ann.locator('input[type=file]:valid').waitFor();
    await ann.getByLabel('Also delete what the file leaves out').check();
    await button(ann, 'Preview').click();
    expect(await confirm(ann, 'Apply the file')).toContain('1 grant is deleted');
    expect(await authority.check('ann@AVIS', 'refund%AVIS')).toBe(false);
  });

  test('an app address is added and removed', async () => {
    const { authority, avis } = await openExample();
    const address = 'https://shop.example/callback';
    const ann = await (await serve(authority)).visit('ann@AVIS', '#/AVIS/apps');
    await button(ann, 'Add an address').click();
    await field(ann, 'Address').fill(address);
    await button(ann, 'Preview').click();
    await confirm(ann, 'Add the address');
    expect((await avis.describe()).redirectUris).toEqual([address]);
    await button(ann, `Remove ${address}`).click();
    await confirm(ann, 'Remove the address');
    expect(await avis.describe()).not.toHaveProperty('redirectUris');
  });

  test("it follows the system's dark mode", async () => {
    const { authority } = await openExample();
    const ann = await (await serve(authority)).visit('ann@AVIS', '#/AVIS/settings', { colorScheme: 'dark' });
    await ann.locator('.card').first().waitFor();
    const redOfCard = async () =>
      Number(await ann.evaluate(`getComputedStyle(document.querySelector('.card')).backgroundColor.match(/\\d+/)[0]`));
    expect(await redOfCard()).toBeLessThan(64);
    await ann.emulateMedia({ colorScheme: 'light' });
    expect(await redOfCard()).toBe(255);
  });
});
