import { CATALOG, OWNS, SMALLER } from '../catalog/support';
import { CHROMIUM } from '../support/browser';
import { openExample } from '../support/example';
import { describeWith } from '../support/programs';
import { button, confirm, field, goTo, pick, says, useConsole } from './support';

describeWith([CHROMIUM], 'the console, with a catalog and conditions', () => {
  const serve = useConsole();

  test('no edit of a trust drops its other terms, even those set since the page was loaded', async () => {
    const { authority, avis, shareDiscount } = await openExample();
    await shareDiscount();
    const ann = await (await serve(authority)).visit('ann@AVIS');
    await button(ann, 'Suspend').waitFor();
    const terms = { scope: ['customer#AVIS'], when: 'context.mfa', expiresAt: '2099-01-01T00:00:30.000Z' };
    await avis.updateTrust('UTSA', 'gamma', terms);
    await button(ann, 'Suspend').click();
    expect(await confirm(ann, 'Suspend the trust')).toContain('1 user loses conditional access');
    await button(ann, 'Resume').waitFor();

    await button(ann, 'Edit').click();
    await pick(ann, 'Our roles and permissions to share', 'ref', 'refund%AVIS');
    await button(ann, 'Preview').click();
    await confirm(ann, 'Save the trust');
    const scope = ['customer#AVIS', 'refund%AVIS'];
    expect((await avis.trusts()).items).toMatchObject([{ ...terms, scope, suspended: true }]);

    await button(ann, 'State a trust').click();
    await field(ann, 'Partner').fill('utsa');
    await field(ann, 'Cover all of them, also those we create later').check();
    await button(ann, 'Preview').click();
    await says(ann.getByRole('alert'), 'such a trust in utsa already');
    await button(ann, 'Cancel').click();

    await button(ann, 'Resume').click();
    const preview = await confirm(ann, 'Resume the trust');
    expect(preview).toContain('1 user of UTSA will gain conditional access to discount%AVIS');
    expect(preview).toContain('Only if context.mfa');
    expect((await avis.trusts()).items).toMatchObject([{ ...terms, scope, suspended: false }]);
  });

  test("the catalog's names and grants cannot be taken away, and every kind of fact is in the trail", async () => {
    const { authority, avis, utsa } = await openExample();
    await avis.create('owner#AVIS');
    await authority.defineCatalog(CATALOG);
    await avis.grant('editor#AVIS', { to: 'ann@AVIS' });
    await avis.invite('viewer#AVIS');
    await avis.updateUser('ann@AVIS', { label: '<b>Ann', attributes: { desk: ['north'] } });
    await utsa.shareAttributes('AVIS', ['year']);
    const ann = await (await serve(authority)).visit('ann@AVIS', '#/AVIS/roles');
    const main = ann.getByRole('main');
    const offered = (verb: RegExp) =>
      ann.getByRole('button', { name: verb }).evaluateAll((all) => all.map((each) => each.ariaLabel));
    await button(ann, 'Remove owner#AVIS').waitFor();
    expect(await offered(/^Remove/)).toEqual(['Remove customer#AVIS', 'Remove owner#AVIS']);
    await ann.locator('.rows').getByRole('link', { name: 'editor#AVIS' }).click();
    await says(main, "Only if the item's owner is the user");
    await button(ann, 'Revoke editor#AVIS from ann@AVIS').waitFor();
    expect(await offered(/^(Remove|Revoke)/)).toEqual(['Revoke editor#AVIS from ann@AVIS']);
    await goTo(ann, 'edit%AVIS');
    await says(ann.getByRole('region', { name: 'Who holds it now' }), 'ann@AVIS Only under a condition');
    await goTo(ann, 'Why? ann@AVIS');
    await says(ann.locator('.step.bad'), 'A condition is not met');
    await says(ann.getByRole('note'), 'This check names no item');

    await authority.defineCatalog(SMALLER, { prune: true });
    await goTo(ann, 'Audit trail');
    await main
      .getByText(/\d differences/)
      .first()
      .click();
    for (const text of [
      `- editor holds edit (when ${JSON.stringify(OWNS)})`,
      /invitation \S+ to viewer#AVIS/,
      'user ann@AVIS, label "<b>Ann", attributes {"desk":["north"]}',
      'attributes that UTSA shares with AVIS, year',
    ])
      await says(main, text);
  });

  test('a list that arrives late does not undo what the arrow keys chose', async () => {
    const { authority } = await openExample();
    const ann = await (await serve(authority)).visit('ann@AVIS', '#/AVIS/trusts?type=gamma&trustee=UTSA');
    const picker = field(ann, 'Our roles and permissions to share');
    await picker.click();
    await ann.getByRole('option', { name: 'refund%AVIS' }).waitFor();
    let release!: () => void;
    const released = new Promise<void>((resolve) => (release = resolve));
    await ann.route(/q=cust/, (route) => released.then(() => route.continue()));
    await picker.fill('cust');
    await picker.press('ArrowDown');
    release();
    await ann.getByRole('option', { name: 'refund%AVIS' }).waitFor({ state: 'detached' });
    await ann.evaluate('new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve, 50)))');
    await picker.press('Enter');
    await button(ann, 'Take out customer#AVIS').waitFor();
  });
});
