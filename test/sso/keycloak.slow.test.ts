import { failure, openSite } from './app';
import { keysOf } from './provider';
import { type Answer, formIn, Visitor } from './visitor';
import { describeWith } from '../support/programs';
import { KEYCLOAK, useKeycloak } from './keycloak';

const isPasswordPage = ({ text }: Answer) => text.includes('type="password"');

/** Submits the forms that a browser would submit by itself, and keeps what they held. */
async function goOn(visitor: Visitor, first: Promise<Answer>, posted: string[] = []) {
  let page = await visitor.follow(first);
  while (/name="SAMLRe(quest|sponse)"/.test(page.text)) {
    const { action, fields } = formIn(page);
    posted.push(Buffer.from(fields.SAMLResponse ?? fields.SAMLRequest!, 'base64').toString());
    page = await visitor.follow(visitor.post(action, fields));
  }
  return page;
}

describeWith([KEYCLOAK], 'Keycloak with its default settings', () => {
  const createRealm = useKeycloak();

  async function open() {
    const sso = { keyPair: await keysOf('sp'), secretKey: 'k'.repeat(32), allowedHosts: ['127.0.0.1'] };
    const [realm, site] = [await createRealm(), await openSite({ authority: { sso } })];
    const root = `${site.baseUrl}/UTSA`;
    async function logIn(username: string, visitor = new Visitor()) {
      const form = await goOn(visitor, visitor.send(`${root}/login`));
      expect(form.text).toContain('type="password"');
      const posted: string[] = [];
      const page = await goOn(visitor, visitor.post(formIn(form).action, { username, password: username }), posted);
      return { visitor, page, posted };
    }
    async function expectLogoutEndsBothSessions(visitor: Visitor) {
      const page = await goOn(visitor, visitor.post(`${site.baseUrl}/logout`, { returnTo: '/bye' }));
      expect([page.url, page.text]).toEqual([`${site.origin}/bye`, 'nobody']);
      // With our mark, Keycloak would ask for the password even if its session had lived.
      expect(visitor.cookies.delete('cttm.signed-out')).toBe(true);
      expect(isPasswordPage(await goOn(visitor, visitor.send(`${root}/login`)))).toBe(true);
    }
    return { ...site, realm, root, logIn, expectLogoutEndsBothSessions, dave: await realm.addUser('dave', 'Díaz') };
  }

  async function openSaml() {
    const site = await open();
    // What "Import client" does in Keycloak's console.
    const metadata = await (await fetch(`${site.root}/saml/metadata`)).text();
    await site.realm.admin(
      'POST',
      '/clients',
      await site.realm.admin('POST', '/client-description-converter', metadata),
    );
    await site.utsa.configureSso({ saml: { metadataUrl: `${site.realm.issuer}/protocol/saml/descriptor` } });
    return site;
  }

  async function openOidc(more = {}) {
    const site = await open();
    const oidc = { issuer: site.realm.issuer, clientId: 'cttm', clientSecret: 'a secret: +/%&' };
    const client: string = await site.realm.admin('POST', '/clients', {
      clientId: oidc.clientId,
      secret: oidc.clientSecret,
      redirectUris: [`${site.root}/oidc/callback`],
      attributes: { 'backchannel.logout.url': `${site.root}/oidc/logout` },
    });
    await site.utsa.configureSso({ oidc, userAttribute: 'preferred_username', ...more });
    return { ...site, oidc, client };
  }

  test('SAML: an encrypted assertion signs in, and a logout ends both sessions', async () => {
    const site = await openSaml();
    const { visitor, page, posted } = await site.logIn('dave');
    expect(posted[0]).toContain('xmlenc11#rsa-oaep');
    expect(page.text).toBe('dave@UTSA');
    await site.expectLogoutEndsBothSessions(visitor);
  });

  test('SAML: a logout at Keycloak ends the session here', async () => {
    const site = await openSaml();
    const { visitor, page } = await site.logIn('dave');
    expect(page.text).toBe('dave@UTSA');
    const { action, fields } = formIn(await visitor.open(`${site.realm.issuer}/protocol/openid-connect/logout`));
    await goOn(visitor, visitor.post(action, fields));
    expect(await site.who(visitor)).toBe('nobody');
  });

  test('SAML: a new certificate is picked up from the metadata URL', async () => {
    const site = await openSaml();
    await site.logIn('dave');
    await site.realm.rotateKey();
    expect((await site.logIn('dave')).page.text).toBe('dave@UTSA');
  });

  test('OpenID Connect: a person signs in, also just after a new key, and a logout ends both sessions', async () => {
    const site = await openOidc();
    await site.logIn('dave');
    await site.realm.rotateKey();
    const { visitor, page } = await site.logIn('dave');
    expect([page.text, site.engine.view.name('dave@UTSA')!.label]).toEqual(['dave@UTSA', 'dave Díaz']);
    await site.expectLogoutEndsBothSessions(visitor);
  });

  test("OpenID Connect: an admin's logout at Keycloak comes by the back channel", async () => {
    const site = await openOidc();
    await site.realm.addUser('erin', 'Eze');
    const [dave, erin] = [await site.logIn('dave'), await site.logIn('erin')];
    expect(dave.page.text).toBe('dave@UTSA');
    await site.realm.admin('POST', `/users/${site.dave}/logout`);
    expect([await site.who(dave.visitor), await site.who(erin.visitor)]).toEqual(['nobody', 'erin@UTSA']);
  });

  test("OpenID Connect: a new person with a leaver's name does not get the leaver's user", async () => {
    const site = await openOidc();
    await site.logIn('dave');
    await site.realm.admin('DELETE', `/users/${site.dave}`);
    await site.realm.addUser('dave', 'Doe');
    const { visitor, page } = await site.logIn('dave');
    expect(await site.failureOn(page)).toMatchObject(failure('other_person', 'dave@UTSA'));
    expect(await site.who(visitor)).toBe('nobody');
  });

  test('OpenID Connect: realm roles reach the rules once their mapper adds them to the ID token', async () => {
    const roleRules = [{ attribute: 'realm_access.roles', equals: 'offline_access', role: 'student#UTSA' }];
    const site = await openOidc({ roleRules });
    await site.logIn('dave');
    expect((await site.lastSignIn())!.roles).toEqual([]);
    await site.realm.admin('POST', `/clients/${site.client}/protocol-mappers/models`, {
      name: 'realm roles',
      protocol: 'openid-connect',
      protocolMapper: 'oidc-usermodel-realm-role-mapper',
      config: { 'claim.name': 'realm_access.roles', multivalued: 'true', 'id.token.claim': 'true' },
    });
    await site.logIn('dave');
    expect((await site.lastSignIn())!.roles).toEqual(['student#UTSA']);
  });

  test('OpenID Connect: a bad scope and a wrong secret each name their cause', async () => {
    const site = await openOidc();
    await site.utsa.configureSso({ oidc: { ...site.oidc, scopes: ['absent'] } });
    const page = await new Visitor().open(`${site.root}/login`);
    expect(await site.failureOn(page)).toMatchObject(failure('bad_scope', 'Invalid scopes'));
    await site.utsa.configureSso({ oidc: { ...site.oidc, clientSecret: 'wrong' } });
    expect(await site.failureOn((await site.logIn('dave')).page)).toMatchObject(
      failure('client_secret', 'Invalid client'),
    );
  });
});
