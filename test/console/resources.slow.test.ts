import type { Page } from 'playwright-core';
import { createSigner } from '../../samples/provider/saml';
import { docIn, ON_12, openBuilder, viewerOf } from '../resources/support';
import { CHROMIUM } from '../support/browser';
import { openExample } from '../support/example';
import { describeWith } from '../support/programs';
import { button, confirm, field, goTo, pick, says, useConsole } from './support';

const card = (page: Page, name: string) => page.getByRole('region', { name, exact: true });
const PROJECT_12 = '#/acme/resources?type=project&id=12';

async function previewAndConfirm(page: Page, action: string) {
  await button(page, 'Preview').click();
  return confirm(page, action);
}

describeWith([CHROMIUM], 'roles on a resource in the console', () => {
  const serve = useConsole();

  test('acme shares a project, sparks hands it to its crew, and unsharing ends it', async () => {
    const { authority, reads } = await openBuilder();
    const { visit } = await serve(authority);
    const ann = await visit('ann@acme', '#/acme/trusts');
    await goTo(ann, 'Resources');
    await field(ann, 'Kind').selectOption('project');
    await field(ann, 'Id').fill('12');
    await button(ann, 'Open').click();
    await button(ann, 'Share with a partner').click();
    await field(ann, 'Partner').fill('sparks');
    await field(ann, 'As this role').fill('viewer');
    const shared = await previewAndConfirm(ann, 'Share it');
    expect(shared).toMatch(/viewer on project 12 carries .*doc\.read/);
    expect(shared).not.toMatch(/billing|@project|nothing yet/);

    const sue = await visit('sue@sparks', '#/sparks/resources');
    await button(sue, 'Hand it on: viewer on project 12 at acme').click();
    expect(await field(sue, 'Give this role or permission').inputValue()).toBe('viewer on project 12 at acme');
    await pick(sue, 'To this role or user', 'cr', 'crew#sparks');
    expect(await previewAndConfirm(sue, 'Grant it')).toMatch(/sam@sparks will gain.* on project 12 at acme/);
    expect([await reads('sam@sparks', docIn(12)), await reads('sam@sparks', docIn(13))]).toEqual([true, false]);
    await says(card(sue, 'Grants on single resources'), 'crew#sparks has viewer on project 12');

    await ann.reload();
    await field(ann, 'Permission').selectOption('doc.read');
    await says(card(ann, 'Who can do what here'), '1 user of sparks');
    const phone = await visit('ann@acme', PROJECT_12, { viewport: { width: 360, height: 700 }, colorScheme: 'dark' });
    await says(card(phone, 'Shared with partners'), 'viewer on project 12');
    expect(await phone.evaluate('document.documentElement.scrollWidth')).toBe(360);

    for (const [page, places] of [
      [ann, ['Trusts', 'Grants', 'Roles', 'Access review', 'Audit trail']],
      [sue, ['Trusts', 'Roles']],
    ] as const) {
      for (const title of places) {
        await goTo(page, title);
        await page.getByRole('heading', { name: title, level: 1 }).waitFor();
        await says(page.locator('main'), 'viewer on project 12');
        expect(await page.locator('main').textContent()).not.toContain('@project');
      }
    }

    await goTo(ann, 'Built-in roles');
    await goTo(ann, 'viewer#acme');
    await says(card(ann, 'Who it is given to'), 'editor#acme');
    await card(ann, 'Who has it on a single resource').getByRole('link', { name: 'viewer on project 12' }).click();
    await button(ann, 'Stop sharing viewer on project 12 at acme with sparks').click();
    expect(await confirm(ann, 'Stop sharing')).toMatch(/1 user of sparks will lose.*doc\.read on project 12/);
    expect(await reads('sam@sparks', docIn(12))).toBe(false);
  });

  test('a role is given on one project, never with a blank id, then checked, edited and removed', async () => {
    const { authority, acme, reads } = await openBuilder();
    const ann = await (await serve(authority)).visit('ann@acme', '#/acme/grants');
    const id = field(ann, "The project's id");
    const isRefused = () => id.evaluate((input) => input.matches(':invalid'));
    await button(ann, 'Grant access').click();
    await pick(ann, 'Give this role or permission', 'view', 'viewer#acme');
    await field(ann, 'On').selectOption('project');
    await pick(ann, 'To this role or user', 'bob', 'bob@acme');
    expect(await isRefused()).toBe(true);
    await id.fill('  ');
    expect(await isRefused()).toBe(true);
    await id.fill('aB/3');
    await pick(ann, 'Give this role or permission', 'doc.r', 'doc.read%acme');
    expect(await isRefused()).toBe(true);
    await pick(ann, 'Give this role or permission', 'view', 'viewer#acme');
    await previewAndConfirm(ann, 'Grant it');
    expect((await acme.grants({ to: 'bob@acme' })).items).toMatchObject([{ what: viewerOf('aB/3') }]);
    expect((await acme.grants({ to: 'bob@acme', onResource: false })).items).toEqual([]);

    await goTo(ann, 'viewer on project aB/3');
    await field(ann, 'Permission').selectOption('doc.read');
    await ann.locator('a[href*="doc.read"]', { hasText: 'Why?' }).click();
    await says(card(ann, 'Answer'), /Allowed.*on project aB\/3/);
    await field(ann, 'In the project (optional)').fill('13');
    await button(ann, 'Check').click();
    await says(card(ann, 'Answer'), /Denied.*Add bob to viewer on project 13/);

    await ann.goBack();
    await ann.goBack();
    await ann.getByRole('button', { name: /^Edit the grant/ }).click();
    await field(ann, 'Ends (optional)').fill('2999-01-01T00:00');
    await previewAndConfirm(ann, 'Save the grant');
    await says(card(ann, 'Grants'), 'Until Jan 1, 2999');
    await button(ann, 'Remove all').click();
    await confirm(ann, 'Remove it all');
    expect(await reads('bob@acme', docIn('aB/3'))).toBe(false);

    await goTo(ann, 'Audit trail');
    await ann.getByRole('button', { name: /^Undo/ }).first().click();
    expect(await confirm(ann, 'Undo it')).toContain('doc.read on project aB/3');
    expect(await reads('bob@acme', docIn('aB/3'))).toBe(true);
  });

  test('invitations, keys and sign-in rules take a role on a resource, and the catalog shows its types', async () => {
    const { authority, acme } = await openBuilder();
    await acme.grant(ON_12, { to: 'bob@acme' });
    const { origin, visit } = await serve(authority);
    const inviting = await visit('ann@acme', '#/acme/invitations');
    await button(inviting, 'Invite somebody').click();
    await field(inviting, 'To this role').fill('viewer');
    await field(inviting, 'On').selectOption('project');
    await field(inviting, "The project's id").fill('12');
    await button(inviting, 'Make the invitation').click();
    await says(inviting.locator('main'), 'viewer on project 12');
    expect((await acme.invitations()).items).toMatchObject([{ role: ON_12 }]);

    const issuing = await visit('ann@acme', '#/acme/keys');
    await button(issuing, 'Issue a key').click();
    await pick(issuing, 'Acts as', 'bob', 'bob@acme');
    await pick(issuing, 'Only through these roles (optional)', 'view', 'viewer on project 12');
    await button(issuing, 'Issue the key').click();
    await says(issuing.locator('main'), 'viewer on project 12');
    expect((await acme.keys()).items).toMatchObject([{ roles: [ON_12] }]);

    const { metadata } = await createSigner('acme', origin, `${origin}/sso`);
    await acme.configureSso({ saml: { metadata }, roleRules: [{ role: ON_12 }] });
    const ruling = await visit('ann@acme', '#/acme/sso');
    await card(ruling, 'Role rules')
      .getByRole('button', { name: /^Edit.*rule/ })
      .first()
      .click();
    expect(await field(ruling, "The project's id").inputValue()).toBe('12');
    await field(ruling, "The project's id").fill('13');
    expect(await previewAndConfirm(ruling, 'Save the rule')).not.toContain('@project');
    await says(card(ruling, 'Role rules'), 'Everyone gets viewer on project 13');

    const catalog = await visit('ann@acme', '#/acme/catalog');
    await says(card(catalog, 'Kinds of resource'), /doc lies in: .*project.*doc\.read/);
    await says(card(catalog, 'Permissions with a condition'), /invoice\.approve.*submitter/);
  });

  test('editing a trust keeps its 2,000 shares, and one that was added meanwhile', async () => {
    const { authority, acme, sparks, scope } = await openBuilder();
    await acme.trust('sparks', 'gamma', {
      scope: ['approver#acme', ...Array.from({ length: 2_000 }, (_, id) => viewerOf(id))],
    });
    const ann = await (await serve(authority)).visit('ann@acme', '#/acme/trusts');
    await button(ann, 'Edit').click();
    await says(ann.getByRole('dialog'), '2,000 roles on single resources');
    await acme.share(viewerOf('late'), { with: 'sparks' });
    await button(ann, 'Take out approver#acme').click();
    await pick(ann, 'Our roles and permissions to share', 'edit', 'editor#acme');
    await previewAndConfirm(ann, 'Save the trust');
    expect(await scope()).toHaveLength(2_002);
    expect(await scope()).not.toContain('approver#acme');

    expect(await sparks.shares({ direction: 'given' })).toEqual({ items: [] });
    expect((await sparks.shares({ q: 'late' })).items).toEqual([
      { role: viewerOf('late'), partner: 'acme', direction: 'received', state: 'live' },
    ]);
    expect(await (await authority.createTenant('other')).shares()).toEqual({ items: [] });
  });

  test('a platform with no resource types is shown none of this', async () => {
    const { authority } = await openExample();
    const ann = await (await serve(authority)).visit('ann@AVIS', '#/AVIS/grants');
    await button(ann, 'Grant access').click();
    await field(ann, 'Where').waitFor();
    expect(await field(ann, 'On').count()).toBe(0);
    expect(await ann.locator('nav').first().textContent()).not.toContain('Resources');
  });
});
