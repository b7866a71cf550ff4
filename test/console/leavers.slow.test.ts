import { clientAt, openScim } from '../scim/support';
import { openSite } from '../sso/app';
import { CHROMIUM } from '../support/browser';
import { describeWith } from '../support/programs';
import { button, confirm, field, goTo, says, useConsole } from './support';

describeWith([CHROMIUM], 'leavers in the console', () => {
  const serve = useConsole();

  test('removing a user offers suspension, and its page resumes it', async () => {
    const { authority } = await openScim();
    const carol = await (await serve(authority)).visit('carol@UTSA', '#/UTSA/users?name=bob%40UTSA');
    const mayRead = () => authority.check('bob@UTSA', 'library%UTSA');
    await button(carol, 'Remove bob@UTSA').click();
    await says(carol.getByRole('dialog'), 'The provider can bring bob@UTSA back');
    await button(carol, 'Suspend instead').click();
    await says(carol.getByRole('dialog'), 'Suspend this user?');
    expect(await confirm(carol, 'Suspend the user')).toContain('will lose');
    await says(carol.getByRole('region', { name: 'Suspended' }), 'An admin has suspended');
    expect(await mayRead()).toBe(false);

    await button(carol, 'Resume').click();
    await confirm(carol, 'Resume the user');
    await button(carol, 'Suspend').waitFor();
    expect(await mayRead()).toBe(true);
  });

  test('removing several users warns once, and offers to suspend them all', async () => {
    const { authority, utsa } = await openScim();
    await utsa.create('dave@UTSA');
    const carol = await (await serve(authority)).visit('carol@UTSA', '#/UTSA/users');
    const dialog = carol.getByRole('dialog');
    await field(carol, 'Select this page').check();
    await button(carol, 'Remove the selected users').click();
    expect(await dialog.getByRole('alert').textContent()).toMatch(/no admin. Appoint another first.$/);
    await button(carol, 'Cancel').click();

    await field(carol, 'Select carol@UTSA').uncheck();
    await button(carol, 'Remove the selected users').click();
    await says(dialog.getByRole('note'), /can bring bob@UTSA back.*can bring dave@UTSA back/);
    await button(carol, 'Suspend instead').click();
    await says(dialog, 'Suspend 2 users?');
    await confirm(carol, 'Suspend them');
    await says(carol.getByRole('status'), 'Access has ended everywhere.');
    expect((await utsa.members({ among: 'suspended' })).items).toMatchObject([
      { user: 'bob@UTSA' },
      { user: 'dave@UTSA' },
    ]);
  });

  test('a lapse time is proposed for rules that have none', async () => {
    const { authority, utsa } = await openSite({ sso: { roleRules: [{ role: 'student#UTSA' }] } });
    const carol = await (await serve(authority)).visit('carol@UTSA', '#/UTSA/sso');
    await says(carol.getByRole('note'), /never lapse.*Let them lapse under “Role rules”/);
    await button(carol, 'Let them lapse after 30 days').click();
    await confirm(carol, 'Let them lapse');
    expect((await utsa.sso()).settings!.lapseAfterMs).toBe(30 * 86_400_000);
  });

  test('an admin keeps an attribute, issues a SCIM key, sees what it did, and revokes it', async () => {
    const { authority, utsa, base } = await openScim({ scim: { baseUrl: 'https://paas.example' } });
    const carol = await (await serve(authority)).visit('carol@UTSA', '#/UTSA/sso');
    await button(carol, 'Keep an attribute').click();
    await field(carol, 'Its name at the provider').fill('memberOf');
    await field(carol, 'Its name here (optional)').fill('groups');
    await carol.getByLabel('A person can have several').check();
    await button(carol, 'Preview').click();
    await confirm(carol, 'Keep the attribute');
    expect((await utsa.sso()).settings!.attributes).toEqual({ groups: { from: 'memberOf', list: true } });

    expect(await field(carol, 'SCIM URL').inputValue()).toBe('https://paas.example/tenants/UTSA/scim/v2');
    await button(carol, 'Issue a SCIM key').click();
    await field(carol, 'What it is for (optional)').fill('Okta');
    await button(carol, 'Issue the key').click();
    const scim = clientAt(base, await field(carol, 'SCIM key').inputValue());
    await scim.group('<b>Physics</b>', await scim.user('dave', { active: false }));
    await carol.reload();
    await says(carol.getByRole('region', { name: 'Provisioning (SCIM)' }), 'The group “<b>Physics</b>” is the role');

    await button(carol, 'Revoke the SCIM key Okta').click();
    await confirm(carol, 'Revoke the key');
    expect((await scim.send('GET', '/Users')).status).toBe(401);
    await goTo(carol, 'Audit trail');
    await says(carol.getByRole('listitem'), /Your provider, by SCIM.*dave@UTSA.*Suspended/);
  });
});
