import { createSigner } from '../../samples/provider/saml';
import { openSite } from '../sso/app';
import { CHROMIUM } from '../support/browser';
import { openExample } from '../support/example';
import { describeWith } from '../support/programs';
import { button, confirm, field, pick, says, useConsole } from './support';

const file = (buffer: Buffer) => ({ name: 'metadata.xml', mimeType: 'text/xml', buffer });

describeWith([CHROMIUM], 'sign-in set-up in the console', () => {
  const serve = useConsole();

  test('an admin uploads metadata, writes a rule, looks up a failure, and disconnects', async () => {
    const { authority } = await openExample();
    const { origin, visit } = await serve(authority);
    const { metadata } = await createSigner('UTSA', origin, `${origin}/sso`);
    const carol = await visit('carol@UTSA', '#/UTSA/sso');
    expect(await field(carol, 'SAML reply (ACS) URL').inputValue()).toBe(`${origin}/sso/UTSA/saml/acs`);

    const readFile = carol.locator('input[type=file]:valid');
    await button(carol, 'Connect a provider').click();
    await field(carol, 'Metadata file').setInputFiles(file(Buffer.from(`<!DOCTYPE x>${metadata}`)));
    await readFile.waitFor();
    await button(carol, 'Preview').click();
    await says(carol.getByRole('alert'), 'DOCTYPE');
    await button(carol, 'Back').click();
    await field(carol, 'Metadata file').setInputFiles(file(Buffer.from(`\ufeff${metadata}`, 'utf16le')));
    await readFile.waitFor();
    await button(carol, 'Preview').click();
    await confirm(carol, 'Save the provider');
    await says(carol.getByRole('region', { name: 'Your provider', exact: true }), 'urn:cttm:demo:UTSA');

    await button(carol, 'Add a rule').click();
    await pick(carol, 'Give this role', 'stu', 'student#UTSA');
    await field(carol, 'To those whose attribute').fill('groups');
    await field(carol, 'Is one of').fill('CN=a,DC=edu\n\n<b>b</b>');
    await button(carol, 'Preview').click();
    await confirm(carol, 'Save the rule');
    const rules = carol.getByRole('region', { name: 'Role rules' });
    await says(rules, 'Everyone whose groups is “CN=a,DC=edu” or “<b>b</b>” gets student#UTSA.');

    const failed = await carol.request.post(`${origin}/sso/UTSA/saml/acs`, { form: { SAMLResponse: 'AAAA' } });
    await button(carol, 'Refresh').click();
    const failures = carol.getByRole('region', { name: 'Failed sign-ins' });
    const reference = (await failures.locator('code').first().textContent())!;
    expect(await failed.text()).toContain(reference);
    await field(carol, 'Look up a reference').fill('unknown');
    await failures.getByRole('note').waitFor();
    await field(carol, 'Look up a reference').fill(reference);
    await says(failures.getByRole('listitem'), reference);

    await button(carol, 'Remove rule 1').click();
    await confirm(carol, 'Remove the rule');
    await says(rules, 'No rules yet');
    await button(carol, 'Disconnect').click();
    await confirm(carol, 'Disconnect it');

    await button(carol, 'Connect a provider').click();
    await field(carol, 'Protocol').selectOption('OpenID Connect');
    await field(carol, 'Issuer URL').fill('https://login.example');
    await field(carol, 'Client ID').fill('cttm');
    await button(carol, 'Preview').click();
    await confirm(carol, 'Save the provider');
    await says(carol.getByRole('main'), 'OpenID Connect issuerhttps://login.example');
    await says(carol.getByRole('main'), 'Lapse 30 days after the last sign-in');
  });

  test('an admin unbinds a user, restricts sign-in, and lets roles lapse', async () => {
    const site = await openSite({ sso: { userAttribute: 'mail', roleRules: [{ role: 'student#UTSA' }] } });
    const attributes = { mail: 'dave@utsa.edu', 'http://schemas.microsoft.com/claims/groups.link': 'a link' };
    const userOf = async (nameId: string) => site.who((await site.signIn({ nameId, attributes })).visitor);
    expect([await userOf('id-1'), await userOf('id-2')]).toEqual(['dave@utsa.edu@UTSA', 'nobody']);
    const carol = await (await serve(site.authority)).visit('carol@UTSA', '#/UTSA/sso');
    await says(carol.getByRole('region', { name: 'Groups left out' }), 'dave@utsa.edu');
    await button(carol, 'Unbind dave@utsa.edu@UTSA').click();
    await confirm(carol, 'Unbind the user');
    expect(await userOf('id-2')).toBe('dave@utsa.edu@UTSA');

    await button(carol, 'Restrict sign-in').click();
    await field(carol, 'Only those whose attribute').fill('hd');
    await field(carol, 'Is one of').fill('utsa.edu');
    await button(carol, 'Preview').click();
    await confirm(carol, 'Save the restriction');
    await says(carol.getByRole('region', { name: 'Who may sign in' }), 'whose hd is “utsa.edu”');

    await button(carol, 'Edit').click();
    await carol.getByLabel('Let roles from rules lapse').check();
    await field(carol, 'Days after the last sign-in').fill('7');
    await button(carol, 'Preview').click();
    await confirm(carol, 'Save the provider');
    await says(carol.getByRole('main'), 'Lapse 7 days after the last sign-in');
    expect(await userOf('id-2')).toBe('nobody');
    await button(carol, 'Lift restriction 1').click();
    await confirm(carol, 'Lift the restriction');
    expect(await userOf('id-2')).toBe('dave@utsa.edu@UTSA');
  });
});
