import { CHROMIUM } from '../support/browser';
import { open, openExample } from '../support/example';
import { describeWith } from '../support/programs';
import { button, confirm, field, goTo, OPERATOR_KEY, pick, says, useConsole } from './support';

const CUSTOMER = '<img src=x onerror=alert(1)>customer#AVIS';
const DISCOUNT = '"><script>alert(1)</script>discount%AVIS';
const STUDENT = "<b>student</b> & 'co'#UTSA";
const BOB = '<i>bob</i>/?#@UTSA';

describeWith([CHROMIUM], 'trusts in the console', () => {
  const serve = useConsole();

  test('AVIS and UTSA do the whole story from nothing, with names that hold markup', async () => {
    const authority = await open();
    const { visit } = await serve(authority);

    const operator = await visit(undefined);
    await field(operator, 'Key').fill(OPERATOR_KEY);
    await button(operator, 'Enter').click();
    await says(operator.getByRole('main'), 'Create the first');
    for (const [tenant, admin] of Object.entries({ AVIS: 'ann', UTSA: 'carol' })) {
      await button(operator, 'New tenant').click();
      await field(operator, 'Name').fill(tenant);
      await field(operator, 'First admin (optional)').fill(admin);
      await button(operator, 'Create the tenant').click();
      await says(operator.getByRole('region', { name: `Set up ${tenant}` }), 'Create a permission');
      await goTo(operator, 'All tenants');
    }

    const [ann, carol] = [await visit('ann@AVIS'), await visit('carol@UTSA')];
    for (const [page, title, name] of [
      [ann, 'Permissions', DISCOUNT],
      [ann, 'Roles', CUSTOMER],
      [carol, 'Roles', STUDENT],
      [carol, 'Users', BOB],
    ] as const) {
      await goTo(page, title);
      await button(page, `New ${title.toLowerCase().slice(0, -1)}`).click();
      await field(page, 'Name').fill(name.slice(0, -5));
      await page.keyboard.press('Enter');
      await page.locator('.rows').getByRole('link', { name, exact: true }).click();
    }
    await button(ann, 'Give it more').click();
    await pick(ann, 'Give this role or permission', 'discount', DISCOUNT);
    await button(ann, 'Preview').click();
    await confirm(ann, 'Grant it');
    await button(carol, 'Give it more').click();
    await pick(carol, 'Give this role or permission', 'student', STUDENT);
    await button(carol, 'Preview').click();
    await confirm(carol, 'Grant it');

    await goTo(ann, 'Trusts');
    await button(ann, 'State a trust').click();
    await field(ann, 'Partner').fill('UTSA');
    await pick(ann, 'Our roles and permissions to share', 'customer', CUSTOMER);
    await button(ann, 'Preview').click();
    await says(ann.getByRole('dialog'), `${CUSTOMER} carries ${DISCOUNT}`);
    expect(await confirm(ann, 'State the trust')).toContain(
      `UTSA may hand our ${CUSTOMER.slice(0, -5)} role to its people.`,
    );
    expect(await authority.check(BOB, DISCOUNT)).toBe(false);

    await goTo(carol, 'Trusts');
    await button(carol, 'Grant').click();
    await pick(carol, 'Give this role or permission', 'cust', CUSTOMER);
    await pick(carol, 'To this role or user', 'stud', STUDENT);
    await button(carol, 'Preview').click();
    expect(await confirm(carol, 'Grant it')).toContain(`${BOB} will gain 1 permission of AVIS`);
    expect(await authority.check(BOB, DISCOUNT)).toBe(true);

    await goTo(ann, 'Roles');
    await says(ann.locator('.hierarchy'), `${STUDENT} inherits ${CUSTOMER}`);
    await goTo(ann, 'Check access');
    await field(ann, 'User').fill(BOB);
    await pick(ann, 'Permission', 'disc', DISCOUNT);
    await button(ann, 'Check').click();
    await says(ann.getByRole('region', { name: 'Answer' }), /^Allowed/);
    expect(await ann.locator('.chain .stop').allTextContents()).toEqual([BOB, STUDENT, CUSTOMER, DISCOUNT]);

    await goTo(ann, 'Trusts');
    await says(ann.locator('.lane'), /AVIS trusts UTSA UTSA takes \(gamma\)Live<img.*customer → <b>student/);
    await button(ann, 'Remove').click();
    const preview = await confirm(ann, 'Remove the trust');
    expect(preview).toContain(`1 user of UTSA will lose ${DISCOUNT}`);
    expect(preview).toContain(`grant ${CUSTOMER} to ${STUDENT}`);
    expect(await authority.check(BOB, DISCOUNT)).toBe(false);

    await goTo(carol, 'Audit trail');
    await says(carol.locator('.trail > li').first(), /An admin of AVIS.*Deletedgrant <img/);
    for (const page of [ann, carol]) expect(await page.locator('main :is(img, script, i)').count()).toBe(0);
  }, 180_000);

  test('suspending keeps the scope and the expiry, and the chain shows what stands in the way', async () => {
    const { authority, avis, shareDiscount } = await openExample();
    await shareDiscount();
    const ann = await (await serve(authority)).visit('ann@AVIS');
    await button(ann, 'Edit').click();
    await field(ann, 'Ends (optional)').fill('2099-01-01T06:00');
    await button(ann, 'Preview').click();
    await confirm(ann, 'Save the trust');
    await says(ann.locator('.trust'), 'Until Jan 1, 2099');
    await button(ann, 'Suspend').click();
    expect(await confirm(ann, 'Suspend the trust')).toMatch(/1 user loses access0 grants are deleted/);

    const terms = { scope: ['customer#AVIS'], expiresAt: '2099-01-01T12:00:00Z', suspended: true };
    const again = await avis.apply([{ op: 'trust', trustee: 'UTSA', type: 'gamma', ...terms }], { dryRun: true });
    expect(again.effects).toEqual([]);

    await ann.goto(ann.url().replace(/#.*/, '#/AVIS/why?user=bob@UTSA&permission=discount%25AVIS'));
    await says(ann.getByRole('region', { name: 'Answer' }), /^Denied/);
    await says(ann.locator('.step.bad'), 'The trust is suspended');
    await goTo(ann, 'Trusts');
    await button(ann, 'Resume').click();
    await confirm(ann, 'Resume the trust');
    expect(await authority.check('bob@UTSA', 'discount%AVIS')).toBe(true);
  });

  test('a trustee asks for consent, accepts and declines', async () => {
    const { authority, shareDiscount } = await openExample();
    await shareDiscount();
    const carol = await (await serve(authority)).visit('carol@UTSA', '#/UTSA/settings');
    await button(carol, 'Ask us first').click();
    await confirm(carol, 'Change the setting');
    expect(await authority.check('bob@UTSA', 'discount%AVIS')).toBe(false);
    await goTo(carol, 'Trusts');
    await says(carol.locator('.lane'), 'Not yet accepted');
    await button(carol, 'Accept').click();
    await confirm(carol, 'Accept the trust');
    expect(await authority.check('bob@UTSA', 'discount%AVIS')).toBe(true);
    await button(carol, 'Decline').click();
    expect(await confirm(carol, 'Decline the trust')).toContain('1 grant is deleted');
    expect(await authority.check('bob@UTSA', 'discount%AVIS')).toBe(false);
  });

  test('a preview that has gone stale changes nothing, and is shown anew', async () => {
    const { authority, utsa, shareDiscount } = await openExample();
    await shareDiscount();
    const ann = await (await serve(authority)).visit('ann@AVIS');
    await button(ann, 'Remove').click();
    await says(ann.getByRole('dialog'), '1 user loses access');
    await utsa.grant('student#UTSA', { to: 'carol@UTSA' });
    await button(ann, 'Remove the trust').click();
    await says(ann.getByRole('dialog'), /Something changed.*2 users lose access/);
    expect(await authority.check('bob@UTSA', 'discount%AVIS')).toBe(true);
    await confirm(ann, 'Remove the trust');
    expect(await authority.check('bob@UTSA', 'discount%AVIS')).toBe(false);
  });

  test("a page that is out of date does not undo another admin's narrowing", async () => {
    const { authority, avis, shareDiscount } = await openExample();
    await shareDiscount();
    const ann = await (await serve(authority)).visit('ann@AVIS');
    await button(ann, 'Suspend').waitFor();
    await avis.trust('UTSA', 'gamma', { scope: [] });
    await button(ann, 'Edit').click();
    await button(ann, 'Preview').click();
    await says(ann.getByRole('alert'), 'Somebody has changed this');
    expect(await button(ann, 'Save the trust').isDisabled()).toBe(true);
  });

  test('a refusal is shown in its own words, and the form keeps what was typed', async () => {
    const { authority } = await openExample();
    const ann = await (
      await serve(authority)
    ).visit('ann@AVIS', '#/AVIS/grants?what=customer%23AVIS&to=student%23UTSA');
    await button(ann, 'Preview').click();
    await says(ann.getByRole('alert'), 'No live trust lets AVIS grant customer#AVIS to student#UTSA');
    await button(ann, 'Back').click();
    expect(await field(ann, 'To this role or user').inputValue()).toBe('student#UTSA');
  });
});
