import { engineOf } from '../support/engine';
import { open, refusal } from '../support/example';
import { folderOfFormat } from '../support/released-stores';
import { failure, serve } from './app';
import { metadataOf } from './provider';

test('at format 1 people sign in unbound, and what would be ignored is refused until the upgrade', async () => {
  const store = folderOfFormat(1);
  const authority = await open({ store });
  const [site, utsa] = [await serve(authority), authority.tenant('UTSA')];
  const settings = { saml: { metadata: metadataOf([site.keys]) }, userAttribute: 'uid' };
  const logIn = async (nameId: string, on = site) =>
    (await on.signIn({ nameId, attributes: { uid: 'dave', name: 'Dave' } })).page;
  await utsa.configureSso(settings);
  const calls = [
    () => utsa.configureSso({ ...settings, lapseAfterMs: 60_000 }),
    () => utsa.configureSso({ ...settings, signInRules: [{ attribute: 'uid', equals: 'dave' }] }),
    () => utsa.configureSso({ ...settings, attributes: ['uid'] }),
    () => utsa.issueScimKey(),
    () => utsa.confirmDomains(['utsa.edu']),
  ];
  for (const call of calls) await expect(call()).rejects.toMatchObject(refusal('conflict', 'upgrade'));
  expect([(await logIn('id-1')).text, (await logIn('id-2')).text]).toEqual(['dave@UTSA', 'dave@UTSA']);
  expect(engineOf(authority).view.name('dave@UTSA')).not.toHaveProperty('label');

  await authority.upgrade();
  for (const call of calls) await call();
  await logIn('id-1');
  await authority.close();
  const reopened = await open({ store });
  const later = await serve(reopened);
  expect(await later.failureOn(await logIn('id-2', later))).toMatchObject(failure('other_person', 'dave@UTSA'));
  expect(engineOf(reopened).view.name('dave@UTSA')).toMatchObject({ label: 'Dave' });
});
