import type { SsoOptions } from '../../src/federation/options';
import { bodyOf, expectProblem, serve } from '../admin/support';
import { refusal } from '../support/example';
import { openSite } from './app';
import type { Saying } from './provider';

const KEPT = { affiliation: 'eduPersonAffiliation', groups: { from: 'memberOf', list: true } };

async function open(attributes: SsoOptions['attributes'] = KEPT, more = {}) {
  const site = await openSite({ sso: { attributes, ...more } });
  const stored = () => site.engine.view.name('bob@UTSA')!.attributes;
  async function signIn(sent: Saying['attributes']) {
    expect(await site.who((await site.signIn({ attributes: sent })).visitor)).toBe('bob@UTSA');
    return stored();
  }
  const warnings = async () => (await site.lastSignIn())!.warnings.join('\n');
  return { ...site, stored, signIn, warnings, saml: { metadata: site.metadata } };
}

test('only what the settings name is stored, and conditions read it', async () => {
  const { authority, utsa, signIn } = await open();
  await utsa.create('lab%UTSA');
  const when = 'user.attributes.affiliation == "student" && "physics" in user.attributes.groups';
  await utsa.grant('lab%UTSA', { to: 'student#UTSA', when });
  const mayEnter = () => authority.check('bob@UTSA', 'lab%UTSA');

  const sent = { eduPersonAffiliation: '\n student ', memberOf: 'physics', salary: '1' };
  expect([await signIn(sent), await mayEnter()]).toEqual([{ affiliation: 'student', groups: ['physics'] }, true]);
  await signIn({ ...sent, memberOf: ['a', 'physics', 'b'] });
  expect(await mayEnter()).toBe(true);
  expect([await signIn({ memberOf: 'physics' }), await mayEnter()]).toEqual([{ groups: ['physics'] }, false]);
});

test('several values are not kept for a single attribute, so they pass no exclusion', async () => {
  const { authority, utsa, signIn, warnings } = await open();
  await utsa.create('lab%UTSA');
  await utsa.grant('lab%UTSA', { to: 'student#UTSA', when: 'user.attributes.affiliation != "alum"' });
  await signIn({ eduPersonAffiliation: 'student' });
  expect(await signIn({ eduPersonAffiliation: ['alum', 'member'] })).toBeUndefined();
  expect(await authority.check('bob@UTSA', 'lab%UTSA')).toBe(false);
  expect(await warnings()).toMatch(/did not come: "memberOf".*\n.*came with 2 values/);
});

test('the same values in another order write nothing, and those set by hand stay', async () => {
  const { utsa, engine, signIn } = await open();
  await utsa.updateUser('bob@UTSA', { attributes: { affiliation: 'staff', floor: 3 } });
  const first = await signIn({ eduPersonAffiliation: 'student', memberOf: ['b', 'a'] });
  expect(first).toEqual({ affiliation: 'student', floor: 3, groups: ['a', 'b'] });
  const { revision } = engine;
  await signIn({ memberOf: ['a', 'b', 'a'], eduPersonAffiliation: 'student' });
  expect(engine.revision).toBe(revision);
});

test.each([
  ['a text', { eduPersonAffiliation: 'x'.repeat(2049), memberOf: 'a' }, 'groups', 'affiliation'],
  [
    'a list',
    { eduPersonAffiliation: 'a', memberOf: Array.from({ length: 1001 }, (_, n) => `g${n}`) },
    'affiliation',
    'groups',
  ],
])('%s past the limits goes whole, and the person signs in', async (_, sent, kept, gone) => {
  const { signIn, warnings } = await open();
  await signIn({ eduPersonAffiliation: 'student', memberOf: 'physics' });
  expect(Object.keys((await signIn(sent))!)).toEqual([kept]);
  expect(await warnings()).toContain(`past the limits were not kept: ${gone}.`);
});

test('an unverified address is not kept, and matches no role rule', async () => {
  const roleRules = [{ attribute: 'email', equals: 'carol@utsa.edu', role: 'tenant.admin#UTSA' }];
  const { authority, signIn, warnings } = await open(['email'], { roleRules });
  const isAdmin = () => authority.check('bob@UTSA', 'tenant.manage%UTSA');
  const email = 'carol@utsa.edu';
  expect([await signIn({ email, email_verified: 'true' }), await isAdmin()]).toEqual([{ email }, true]);
  expect([await signIn({ email, email_verified: 'false' }), await isAdmin()]).toEqual([undefined, false]);
  expect(await warnings()).toContain('has not verified "email"');
});

test('one that the settings drop or change goes from every user at once', async () => {
  const { authority, utsa, saml, signIn, stored } = await open();
  await utsa.updateUser('bob@UTSA', { attributes: { floor: 3 } });
  await signIn({ eduPersonAffiliation: 'student', memberOf: 'a' });
  await utsa.configureSso({ saml, attributes: { affiliation: KEPT.affiliation, groups: 'memberOf' } });
  expect(stored()).toEqual({ affiliation: 'student', floor: 3 });

  const users = [{ name: 'carol', attributes: { affiliation: 'staff' } }];
  const file = JSON.stringify({ version: 1, tenants: { UTSA: { users, sso: { saml, attributes: ['uid'] } } } });
  await authority.applyPolicy(file);
  expect([stored(), (await authority.applyPolicy(file)).changes]).toEqual([{ floor: 3 }, []]);
});

test.each<[unknown, string, string]>([
  ['groups', 'invalid', 'must be a list'],
  [['first name'], 'invalid', 'cannot name an attribute'],
  [JSON.parse('{"__proto__":"a"}'), 'invalid', 'cannot name an attribute'],
  [{ groups: ['a'] }, 'invalid', 'list: true'],
  [{ groups: { from: 'a', lists: true } }, 'invalid', 'lists'],
  [{ groups: '' }, 'invalid', 'not empty'],
  [Array.from({ length: 101 }, (_, n) => `a${n}`), 'limit', '100'],
])('bad attributes are refused: %#', async (attributes, code, message) => {
  const { utsa, saml } = await open();
  await expect(utsa.configureSso({ saml, attributes: attributes as never })).rejects.toMatchObject(
    refusal(code, message),
  );
});

test('the admin API sets them, and gives them back to be put again', async () => {
  const { authority, saml } = await open([]);
  const carol = (await serve(authority))('carol@UTSA');
  await bodyOf(carol.put('/tenants/UTSA/sso', { saml, attributes: KEPT }));
  const { settings } = await bodyOf(carol.get('/tenants/UTSA/sso'));
  expect(settings.attributes).toEqual(KEPT);
  expect(await bodyOf(carol.put('/tenants/UTSA/sso', settings))).toMatchObject({ changed: false });
  await expectProblem(carol.put('/tenants/UTSA/sso', { saml, attributes: 'a' }), 400, 'invalid', 'Give a list');
});
