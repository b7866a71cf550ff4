import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeWith } from '../support/programs';
import { scratchFolder } from '../support/scratch';
import { failure, openSite } from './app';
import { keysOf } from './provider';
import { SIMPLESAMLPHP, startSimpleSamlPhp } from './simplesamlphp';
import { type Answer, formIn, Visitor } from './visitor';

const roleRules = [{ attribute: 'groups', equals: 'physics', role: 'student#UTSA' }];

/** In `env`, `ours` stands for the file of our certificate. */
async function connect(env: Record<string, string>, { hasKeyPair = true, allowUnsolicited = false } = {}) {
  const keyPair = await keysOf('sp');
  const file = join(scratchFolder(), 'sp.crt');
  writeFileSync(file, keyPair.certificate);
  const site = await openSite({ authority: { sso: hasKeyPair ? { keyPair } : {} } });
  await site.utsa.remove('bob@UTSA');
  const filled = Object.entries(env).map(([name, value]) => [name, value === 'ours' ? file : value]);
  const idp = await startSimpleSamlPhp(`${site.baseUrl}/UTSA`, Object.fromEntries(filled));
  await site.utsa.configureSso({ saml: { metadata: idp.metadata, allowUnsolicited }, roleRules });

  /** Follows redirects, and sends on the forms that carry SAML messages. */
  async function travel(visitor: Visitor, first: Promise<Answer>): Promise<Answer> {
    const page = await visitor.follow(first);
    if (!/name="SAMLRe/.test(page.text)) return page;
    const { action, fields } = formIn(page);
    return travel(
      visitor,
      action.startsWith(site.origin) ? visitor.postAcross(action, fields) : visitor.post(action, fields),
    );
  }

  async function logIn(start = `${site.baseUrl}/UTSA/login?returnTo=/library`) {
    const bob = new Visitor();
    const { action, fields } = formIn(await travel(bob, bob.send(start)));
    return { bob, page: await travel(bob, bob.post(action, { ...fields, username: 'bob', password: 'bobpass' })) };
  }
  return { site, idp, travel, logIn };
}

describeWith([SIMPLESAMLPHP], 'with SimpleSAMLphp', () => {
  test.each(['both', 'assertion', 'response'])('Bob signs in when it signs %s', async (IDP_SIGN) => {
    const { site, logIn } = await connect({ IDP_SIGN }, { hasKeyPair: false });
    expect((await logIn()).page.status).toBe(200);
    expect(site.served).toEqual(['bob@UTSA']);
  });

  test.each(['both', 'assertion', 'response'])('Bob signs in when it encrypts, and signs %s', async (IDP_SIGN) => {
    const { site, logIn } = await connect({ IDP_SIGN, IDP_ENCRYPT_FOR: 'ours', IDP_REQUESTS_BY: 'ours' });
    expect((await logIn()).page.status).toBe(200);
    expect(site.served).toEqual(['bob@UTSA']);
  });

  test('an encrypted assertion without a key pair is refused, with the remedy', async () => {
    const { site, logIn } = await connect({ IDP_ENCRYPT_FOR: 'ours' }, { hasKeyPair: false });
    expect(await site.failureOn((await logIn()).page)).toMatchObject(failure('encryption', 'sso.keyPair'));
    expect(site.served).toEqual([]);
  });

  test('its transient NameID needs userAttribute', async () => {
    const { site, idp, logIn } = await connect({ IDP_NAMEID: 'transient' });
    expect(await site.failureOn((await logIn()).page)).toMatchObject(failure('transient_name_id', 'userAttribute'));
    await site.utsa.configureSso({ saml: { metadata: idp.metadata }, userAttribute: 'mail', roleRules });
    await logIn();
    expect(site.served).toEqual(['bob@example.org@UTSA']);
  });

  test('a sign-in may start there, once the tenant allows it', async () => {
    const { site, idp, logIn } = await connect({}, { allowUnsolicited: true });
    await logIn(`${idp.url}/SSOService.php?spentityid=${site.baseUrl}/UTSA/saml/metadata&RelayState=/library`);
    expect(site.served).toEqual(['bob@UTSA']);
  });

  test.each(['Redirect', 'POST'])('logout works in both directions by the %s binding', async (IDP_BINDING) => {
    const { site, idp, travel, logIn } = await connect({ IDP_BINDING, IDP_REQUESTS_BY: 'ours' });
    const [{ bob: first }, { bob: second }] = [await logIn(), await logIn()];

    const page = await travel(first, first.post(`${site.baseUrl}/logout`, { returnTo: '/bye' }));
    expect(page).toMatchObject({ url: `${site.origin}/bye`, text: 'nobody' });
    expect((await travel(first, first.send(`${site.baseUrl}/UTSA/login`))).text).toContain('name="password"');
    expect(await site.who(second)).toBe('bob@UTSA');

    const end = `${idp.url}/metadata.php`;
    expect((await travel(second, second.send(`${idp.url}/SingleLogoutService.php?ReturnTo=${end}`))).url).toBe(end);
    expect(await site.who(second)).toBe('nobody');
  });
});
