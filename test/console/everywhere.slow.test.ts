import { CHROMIUM } from '../support/browser';
import { engineOf } from '../support/engine';
import { open, openExample } from '../support/example';
import { describeWith } from '../support/programs';
import { folderOfFormat } from '../support/released-stores';
import { scratchFolder } from '../support/scratch';
import { button, confirm, says, useConsole } from './support';

describeWith([CHROMIUM], 'a removal in the console', () => {
  const serve = useConsole();

  test('waits for a silent server, and then says that access has ended everywhere', async () => {
    const store = scratchFolder();
    const { authority } = await openExample({ store });
    const silent = await open({ store, maxStalenessMs: 3_000 });
    const page = await (await serve(authority)).visit('carol@UTSA', '#/UTSA/users');
    jest.spyOn(engineOf(silent).store.bulletin, 'answer').mockRejectedValue(new Error());
    await button(page, 'Remove bob@UTSA').click();
    await says(page.getByRole('dialog'), /changes? to the policy/);
    await button(page.getByRole('dialog'), 'Remove the user').click();
    await says(page.getByRole('dialog'), 'Waiting for every server');
    await says(page.getByRole('status'), 'Access has ended everywhere.');
    expect(await authority.check('bob@UTSA', 'library%UTSA')).toBe(false);
  });

  test('works at format 1, and claims nothing', async () => {
    const store = folderOfFormat(1);
    const authority = await open({ store });
    await authority.tenant('UTSA').apply([
      { op: 'create', name: 'dean@UTSA' },
      { op: 'create', name: 'guest@UTSA' },
      { op: 'grant', what: 'tenant.admin#UTSA', to: 'dean@UTSA' },
    ]);
    const page = await (await serve(authority)).visit('dean@UTSA', '#/UTSA/users');
    await button(page, 'Remove guest@UTSA').click();
    await confirm(page, 'Remove the user');
    expect(await page.locator('.toast').textContent()).not.toContain('everywhere');
    expect(engineOf(authority).view.name('guest@UTSA')).toBeUndefined();
  });
});
