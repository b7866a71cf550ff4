import { readFileSync } from 'node:fs';
import type { Page } from 'playwright-core';
import writeXlsx from 'write-excel-file/node';
import { CHROMIUM } from '../support/browser';
import { openExample } from '../support/example';
import { describeWith } from '../support/programs';
import { button, confirm, field, goTo, says, useConsole } from './support';

async function download(page: Page) {
  const [file] = await Promise.all([page.waitForEvent('download'), button(page, 'Download CSV').click()]);
  return readFileSync(await file.path(), 'utf8');
}

describeWith([CHROMIUM], 'tables, the access review and undo in the console', () => {
  const serve = useConsole();

  test('five rows pasted into "New user" become five users, and a workbook is mapped and filtered', async () => {
    const { authority, utsa } = await openExample();
    const page = await (
      await serve(authority)
    ).visit('carol@UTSA', '#/UTSA/users', { permissions: ['clipboard-write'] });
    await button(page, 'New user').click();
    const rows = [1, 2, 3, 4, 5].map((number) => `u${number}@utsa.edu\tstudent`).join('\n');
    await page.evaluate(`navigator.clipboard.writeText(${JSON.stringify(rows)})`);
    await field(page, 'Name').press('ControlOrMeta+v');
    await field(page, 'Role').selectOption('Column 2');
    await button(page, 'Preview').click();
    expect(await confirm(page, 'Import')).toContain('5 users gain access');
    expect((await utsa.holdersOf('library%UTSA')).items).toHaveLength(6);

    await goTo(page, 'Import');
    const buffer = await writeXlsx([
      ['Display name', 'userPrincipalName', 'Teams', 'Block credential'],
      ['Eve', 'eve', 'student; staff', 'False'],
      ['Dave', 'dave', 'student', 'True'],
    ]).toBuffer();
    await field(page, 'Upload a file').setInputFiles({
      name: 'staff.xlsx',
      mimeType: 'application/octet-stream',
      buffer,
    });
    await field(page, 'Role').selectOption('Teams');
    await field(page, 'A cell holds').selectOption(';');
    await button(page, 'Preview').click();
    await says(page.getByRole('alert'), 'Row 3: The column "Block credential" has "True"');
    await button(page, 'Cancel').click();
    await field(page, 'Rows to take, by “Block credential”').selectOption('Only “False”');
    await button(page, 'Preview').click();
    expect(await confirm(page, 'Import')).toMatch(/The filter left out 1 row.*Check their spelling: staff#UTSA/);
    expect((await utsa.members({ q: 'eve' })).items).toMatchObject([
      { label: 'Eve', roles: ['staff#UTSA', 'student#UTSA'] },
    ]);
    expect((await utsa.users({ q: 'dave' })).items).toEqual([]);
  }, 90_000);

  test('an admin reviews access, downloads it, and undoes a change from the trail', async () => {
    const { authority, avis, shareDiscount } = await openExample();
    await shareDiscount();
    const granted = await avis.grant('refund%AVIS', { to: 'customer#AVIS', when: 'resource.small' });
    const page = await (await serve(authority)).visit('ann@AVIS', '#/AVIS/review');
    const partner = page.getByRole('region', { name: 'UTSA' });
    await says(partner, /AVIS trusts UTSA \(gamma\).*1 user of UTSA.*discount%AVIS.*Under a condition.*refund%AVIS/);
    expect(await download(page)).toContain('"UTSA","inbound","1 user of UTSA","discount%AVIS","permission","held"');

    const { revision } = await avis.untrust('UTSA', 'gamma');
    await goTo(page, 'Audit trail');
    await button(page, `Undo change ${revision}`).click();
    expect(await confirm(page, 'Undo it')).toMatch(/1 change cannot be taken back.*student#UTSA.*It is UTSA's/);
    expect((await avis.trusts()).items).toMatchObject([{ scope: ['customer#AVIS'], grants: 0 }]);
    expect(await download(page)).toMatch(/"ann@AVIS",,"AVIS","undo","added","trust"/);

    await button(page, `Undo change ${revision}`).click();
    await says(page.getByRole('dialog'), 'This would change nothing.');
    expect(await page.getByRole('dialog').getByRole('button').allTextContents()).toEqual(['Close']);
    await button(page, 'Close').click();
    await button(page, `Undo change ${granted.revision}`).click();
    await confirm(page, 'Undo it');
    await says(page.getByRole('status'), 'It now holds everywhere.');
    expect((await avis.grants({ what: 'refund%AVIS' })).items).toEqual([]);
  }, 90_000);

  test('the review words a condition and counts a long list once, and Back keeps the filters', async () => {
    const { authority, utsa, shareDiscount } = await openExample();
    await shareDiscount();
    await utsa.grant('customer#AVIS', { to: 'student#UTSA', when: 'resource.seats <= 5' });
    await utsa.apply(
      Array.from({ length: 1_005 }, (_, at) => `u${at}@UTSA`).flatMap((name) => [
        { op: 'create' as const, name },
        { op: 'grant' as const, what: 'student#UTSA', to: name },
      ]),
    );
    const page = await (await serve(authority)).visit('carol@UTSA', '#/UTSA/review');
    await field(page, 'Show').selectOption('outbound');
    await says(page.locator('.way'), /Only if the item's seats is at most 5.*@UTSAand 1,000 more/);
    await goTo(page, 'Audit trail');
    await page.getByText('Filter by person').click();
    await field(page, 'Partner').fill('AVIS');
    await button(page, 'Filter').click();
    await goTo(page, 'Keys');
    await page.getByRole('heading', { name: 'Keys' }).waitFor();
    await page.goBack();
    expect(await field(page, 'Partner').inputValue()).toBe('AVIS');
    await page.goBack();
    expect(await field(page, 'Show').inputValue()).toBe('outbound');
  });
});
