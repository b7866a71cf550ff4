import { deflateRawSync } from 'node:zlib';
import { failure, openSite } from './app';
import {
  encode,
  encryptElement,
  FORMATS,
  idIn,
  inMinutes,
  keysOf,
  logoutRequestXml,
  logoutResponseXml,
  messageIn,
  metadataOf,
  queryOf,
  signElement,
} from './provider';
import { formIn, Visitor } from './visitor';

async function open(options?: Parameters<typeof openSite>[0]) {
  const site = await openSite(options);
  await site.utsa.configureSso({ saml: { metadata: metadataOf([site.keys], { hasLogout: true }) }, ...options?.sso });
  const slo = `${site.baseUrl}/UTSA/saml/slo`;
  /** These come without the person's cookies. */
  const ask = {
    redirect: (xml: string, keys?: typeof site.keys) =>
      new Visitor().send(`${slo}?${queryOf('SAMLRequest', xml, keys, 'their state')}`),
    post: (xml: string, keys?: typeof site.keys) =>
      new Visitor().post(slo, {
        SAMLRequest: encode(keys ? signElement(xml, 'LogoutRequest', keys) : xml),
        RelayState: 'their state',
      }),
  };
  return { ...site, slo, ask };
}

describe('POST /logout', () => {
  test('signs out, and goes only to a local path', async () => {
    const site = await openSite();
    const { visitor } = await site.signIn();
    const { location } = await visitor.post(
      `${site.baseUrl}/logout`,
      { returnTo: '//other.example' },
      { origin: site.origin },
    );
    expect([location, await site.who(visitor)]).toEqual([`${site.origin}/`, 'nobody']);
    expect((await visitor.post(`${site.baseUrl}/logout?returnTo=/bye`)).location).toBe(`${site.origin}/bye`);
  });

  test.each([
    { origin: 'https://other.example' },
    { origin: 'null' },
    { 'sec-fetch-site': 'cross-site' },
    { 'sec-fetch-site': 'same-site', origin: 'http://127.0.0.1:1' },
  ])('with %j only asks', async (headers) => {
    const site = await openSite();
    const { visitor } = await site.signIn();
    const page = await visitor.post(`${site.baseUrl}/logout`, {}, headers);
    await visitor.send(`${site.baseUrl}/logout`);
    expect([page.status, formIn(page).action]).toEqual([403, `${site.baseUrl}/logout`]);
    expect(await site.who(visitor)).toBe('bob@UTSA');
  });

  test('ends the session before it asks the provider, and comes back', async () => {
    const site = await open();
    const { visitor } = await site.signIn({ sessionIndex: 'seven' });
    const { location } = await visitor.post(`${site.baseUrl}/logout`, { returnTo: '/bye' });
    const request = messageIn(location!);
    expect(location).toMatch(/^https:\/\/idp\.example\/slo\?/);
    expect(request).toMatch(new RegExp(`Format="${FORMATS.persistent}">bob<.*>seven<`));
    expect(await site.who(visitor)).toBe('nobody');

    const answer = (status?: string) =>
      `${site.slo}?${queryOf('SAMLResponse', logoutResponseXml(idIn(request), status))}`;
    expect((await visitor.send(answer())).location).toBe(`${site.origin}/bye`);
    expect((await visitor.send(answer('Responder'))).text).toContain('perhaps not at your organisation');
  });

  test('has the next visitor authenticate again, though the provider has no logout', async () => {
    const site = await openSite();
    const { visitor } = await site.signIn();
    const request = async () => messageIn((await visitor.send(`${site.baseUrl}/UTSA/login`)).location!);
    expect(await request()).not.toContain('ForceAuthn');
    await visitor.post(`${site.baseUrl}/logout`);
    expect(await request()).toContain('ForceAuthn="true"');
  });

  test('tells a new provider nothing of a session from the old one', async () => {
    const site = await open();
    const { visitor } = await site.signIn();
    await site.utsa.configureSso({
      saml: { metadata: metadataOf([site.keys], { hasLogout: true, entityId: 'next' }) },
    });
    expect((await visitor.post(`${site.baseUrl}/logout`)).location).toBe(`${site.origin}/`);
  });
});

describe.each(['redirect', 'post'] as const)("the provider's logout request by %s", (binding) => {
  test('ends the sessions that it names, with no cookie, and is answered', async () => {
    const site = await open();
    const visitors: Visitor[] = [];
    for (const saying of [
      { sessionIndex: 'a' },
      { sessionIndex: 'b' },
      { sessionIndex: 'c' },
      { nameId: 'carol', sessionIndex: 'a' },
    ]) {
      visitors.push((await site.signIn(saying)).visitor);
    }
    const everyone = async () => (await Promise.all(visitors.map(site.who))).join(' ');
    const request = logoutRequestXml(site.slo, { indexes: ['a', 'b'] });
    const { location } = await site.ask[binding](request, site.keys);
    expect(await everyone()).toBe('nobody nobody bob@UTSA carol@UTSA');
    expect(messageIn(location!, 'SAMLResponse')).toMatch(new RegExp(`InResponseTo="${idIn(request)}".*status:Success`));
    expect(new URL(location!).searchParams.get('RelayState')).toBe('their state');

    await site.ask[binding](logoutRequestXml(site.slo), site.keys);
    expect(await everyone()).toBe('nobody nobody nobody carol@UTSA');
  });

  test('ends a session by its index when it names the person in another way', async () => {
    const site = await open();
    const [one, two] = [await site.signIn({ sessionIndex: 'a' }), await site.signIn({ sessionIndex: 'b' })];
    await site.ask[binding](logoutRequestXml(site.slo, { nameId: 'a-hash', indexes: ['\n a\n'] }), site.keys);
    expect([await site.who(one.visitor), await site.who(two.visitor)]).toEqual(['nobody', 'bob@UTSA']);
  });

  test('may have an EncryptedID, which needs the signature all the same', async () => {
    const keyPair = await keysOf('sp');
    const site = await open({ authority: { sso: { keyPair } } });
    const { visitor } = await site.signIn();
    const requestFor = (keys: typeof keyPair) => encryptElement(logoutRequestXml(site.slo), 'NameID', keys);
    const forged = await site.ask[binding](await requestFor(keyPair), await keysOf('other'));
    const unreadable = await site.ask[binding](await requestFor(site.keys), site.keys);
    expect(await site.failureOn(unreadable)).toMatchObject(failure('encryption', 'decrypted'));
    expect([forged.status, await site.who(visitor)]).toEqual([403, 'bob@UTSA']);
    await site.ask[binding](await requestFor(keyPair), site.keys);
    expect(await site.who(visitor)).toBe('nobody');
  });

  test.each([true, false])('ends a session that began with an EncryptedID (for this tenant: %s)', async (isOurs) => {
    const keyPair = await keysOf('sp');
    const [site, bob] = [await open({ authority: { sso: { keyPair } }, sso: { userAttribute: 'uid' } }), new Visitor()];
    const qualifier = `${site.baseUrl}/${isOurs ? 'UTSA' : 'AVIS'}/saml/metadata`;
    const xml = site
      .response({ requestId: await site.start(bob), sign: 'none', nameId: 'hidden', attributes: { uid: 'bob' } })
      .replace('<saml:NameID ', `$&SPNameQualifier="${qualifier}" `);
    const page = await site.deliver(
      bob,
      signElement(await encryptElement(xml, 'NameID', keyPair), 'Assertion', site.keys),
    );
    expect([page.text, (await site.lastSignIn())!.nameId]).toEqual(['bob@UTSA', isOurs ? 'hidden' : undefined]);
    await site.ask[binding](logoutRequestXml(site.slo, { nameId: 'hidden' }), site.keys);
    expect(await site.who(bob)).toBe('nobody');
  });

  test("ends nothing if it is unsigned, a stranger's, misaddressed, old or replayed", async () => {
    const site = await open();
    const used = logoutRequestXml(site.slo);
    await site.ask[binding](used, site.keys);
    const { visitor } = await site.signIn();
    for (const [xml, keys, cause, message] of [
      [logoutRequestXml(site.slo), undefined, 'unsigned', 'no signature'],
      [
        logoutRequestXml(site.slo),
        await keysOf('other'),
        binding === 'post' ? 'unknown_certificate' : 'bad_signature',
        'certificate',
      ],
      [logoutRequestXml(site.slo, { issuer: 'other' }), site.keys, 'wrong_issuer', '"other"'],
      [logoutRequestXml(site.slo.replace('UTSA', 'AVIS')), site.keys, 'wrong_destination', 'AVIS'],
      [logoutRequestXml(site.slo, { issuedAt: inMinutes(-61) }), site.keys, 'clock', 'was issued at'],
      [used, site.keys, 'replayed', 'only once'],
    ] as const) {
      expect(await site.failureOn(await site.ask[binding](xml, keys))).toMatchObject(failure(cause, message));
    }
    expect(await site.who(visitor)).toBe('bob@UTSA');
  });
});

test('a logout message that inflates past the limit is refused', async () => {
  const site = await open();
  const query = new URLSearchParams({ SAMLRequest: deflateRawSync(Buffer.alloc(1_000_000, ' ')).toString('base64') });
  expect(await site.failureOn(await new Visitor().send(`${site.slo}?${query}`))).toMatchObject(
    failure('malformed', 'larger than'),
  );
});

test.each(['here', 'at the provider'])(
  'a request under way does not revive a session that is ended %s',
  async (where) => {
    let arrive: (finish: () => void) => void;
    const arrival = new Promise<() => void>((resolve) => (arrive = resolve));
    const site = await open({
      host: (app) =>
        app.get('/slow', (req, res) => arrive(() => res.json(Object.assign(req.session, { cart: 1 }).cart))),
    });
    const { visitor } = await site.signIn();
    const slow = visitor.send(`${site.origin}/slow`);
    const finish = await arrival;
    if (where === 'here') await visitor.post(`${site.baseUrl}/logout`);
    else await site.ask.redirect(logoutRequestXml(site.slo), site.keys);
    finish();
    await slow;
    expect(await site.who(visitor)).toBe('nobody');
  },
);
