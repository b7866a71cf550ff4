import { CHROMIUM } from '../support/browser';
import { openExample } from '../support/example';
import { describeWith } from '../support/programs';
import { button, confirm, says, useConsole } from './support';

describeWith([CHROMIUM], 'what outlasts a trust or an admin', () => {
  const serve = useConsole();

  test('an admin finds an acceptance of a removed trust, and declines it', async () => {
    const { authority, avis, utsa } = await openExample();
    await avis.trust('UTSA', 'alpha');
    await utsa.accept('AVIS', 'alpha');
    await avis.untrust('UTSA', 'alpha');
    const carol = await (await serve(authority)).visit('carol@UTSA', '#/UTSA/trusts');
    const card = carol.locator('section', { hasText: 'Answers that still stand' });
    await says(card, 'You accepted');
    await card.getByRole('button', { name: /^Decline/ }).click();
    await confirm(carol, 'Decline the trust');
    await says(card, 'You declined');
    expect((await utsa.answers()).items).toMatchObject([{ answer: 'declined', stated: false }]);
  });

  test('removing an admin lists the keys that she issued', async () => {
    const { authority, avis } = await openExample();
    await avis.apply([
      { op: 'create', name: 'bot@AVIS' },
      { op: 'grant', what: 'tenant.admin#AVIS', to: 'carol@UTSA' },
    ]);
    const asAnn = authority.tenant('AVIS', { as: 'ann@AVIS' });
    await asAnn.issueKey('bot@AVIS', { label: '<b>Deploys</b>' });
    await asAnn.issueScimKey();
    const { visit } = await serve(authority);
    const keys = await visit('carol@UTSA', '#/AVIS/keys');
    await says(keys.locator('main'), /Deploys.*by ann@AVIS/);
    const carol = await visit('carol@UTSA', '#/AVIS/users');
    await button(carol, 'Remove ann@AVIS').click();
    await says(
      carol.getByRole('dialog'),
      /2 keys will go on working.*<b>Deploys<\/b> of .*bot.*issued by ann@AVIS.*SCIM key/,
    );
  });
});
