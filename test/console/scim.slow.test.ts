import { openScim, setActive } from '../scim/support';
import { CHROMIUM } from '../support/browser';
import { describeWith } from '../support/programs';
import { says, useConsole } from './support';

describeWith([CHROMIUM], 'SCIM in the console', () => {
  const serve = useConsole();

  test('an admin sees what was left out, as text', async () => {
    const { authority, scim } = await openScim();
    const dave = await scim.user('dave', { a: 1, b: 2, c: 3, d: 4 });
    await scim.patch(`/Users/${dave}`, { op: 'add', path: 'manager.displayName', value: 'M' }, setActive(false));
    await scim.group('Physics', dave, await scim.group('<b>Optics</b>'), '5f0c7a52-8d1e-4b7a-9c33-2e6f1d0a4b19');
    const carol = await (await serve(authority)).visit('carol@UTSA', '#/UTSA/sso');
    const card = carol.getByRole('region', { name: 'Provisioning (SCIM)' });
    await says(card, /Left out lately.*The group "<b>Optics<\/b>", for .*group.Physics.*Only users can be members/);
    await says(card, /"manager.displayName", for .*dave.*2 more/);
  });
});
