import type { Response } from 'express';
import { failure } from './app';
import { type Behaviour, clientSecret, open } from './oidc-site';
import { keysOf } from './provider';
import { Visitor } from './visitor';

const BOTH = { token_endpoint_auth_methods_supported: ['client_secret_basic', 'client_secret_post'] };
const roleRules = [{ attribute: 'groups', equals: 'chess', role: 'student#UTSA' }];
const userInfo = (res: Response) =>
  res
    .set('WWW-Authenticate', 'Bearer error="invalid_token", error_description="MSIS9921: the-access-token"')
    .sendStatus(401);

test('a client that allows only client_secret_basic signs in, and is then asked in that way at once', async () => {
  const basic = `Basic ${btoa(`app:${clientSecret}`)}`;
  const refuse = jest.fn(({ headers }) => (headers.authorization === basic ? undefined : { error: 'invalid_client' }));
  const site = await open({ discovery: BOTH, refuse });
  await site.logIn();
  await site.logIn();
  expect(site.served).toEqual(['bob@UTSA', 'bob@UTSA']);
  expect(refuse).toHaveBeenCalledTimes(3);
});

test('a new signing key works at once, and the withdrawn one no longer', async () => {
  const behaviour: Behaviour = {};
  const site = await open(behaviour);
  await site.logIn();
  behaviour.published = await keysOf('next');
  await site.logIn();
  behaviour.keys = await keysOf('idp');
  expect(await site.failureOn(await site.logIn())).toMatchObject(failure('bad_signature', 'signature'));
  expect(site.served).toEqual(['bob@UTSA', 'bob@UTSA']);
});

test("an expired secret is named with the provider's words, and without the secret", async () => {
  const refuse = () => ({ error: 'invalid_client', error_description: `AADSTS7000222: ${clientSecret} has expired` });
  const site = await open({ discovery: BOTH, refuse });
  expect(await site.failureOn(await site.logIn())).toMatchObject(
    failure('client_secret', 'AADSTS7000222: … has expired'),
  );
  expect(site.served).toEqual([]);
});

test.each([
  ['invalid_scope', 'No such thing'],
  ['invalid_client', "AADSTS650053: The application asked for scope 'groups'"],
])('a bad scope that comes as %s is named as one', async (error, error_description) => {
  const [site, bob] = [
    await open({ discovery: { authorization_response_iss_parameter_supported: true } }),
    new Visitor(),
  ];
  const state = new URL((await bob.send(site.login)).location!).searchParams.get('state')!;
  const page = await bob.open(
    `${site.baseUrl}/UTSA/oidc/callback?${new URLSearchParams({ state, error, error_description })}`,
  );
  expect(await site.failureOn(page)).toMatchObject(failure('bad_scope', error_description));
  expect(site.served).toEqual([]);
});

describe('UserInfo that answers 401', () => {
  test('does not matter where the ID token has enough', async () => {
    const site = await open({ userInfo, claims: { groups: ['chess'] } }, { roleRules });
    await site.logIn();
    expect(site.served).toEqual(['bob@UTSA']);
  });

  test('is named where it was needed, and can be done without', async () => {
    const site = await open({ userInfo }, { roleRules });
    expect(await site.failureOn(await site.logIn())).toMatchObject(failure('user_info', /lacks "groups".*MSIS9921: …/));
    expect(site.served).toEqual([]);
    await site.utsa.configureSso({ oidc: { ...site.oidc, userInfo: false }, roleRules });
    await site.logIn();
    expect(site.served).toEqual(['bob@UTSA']);
  });

  test('is not asked at ADFS', async () => {
    const behaviour = { userInfo, discovery: { access_token_issuer: 'urn:adfs' }, claims: { email: 'dave@utsa.edu' } };
    const site = await open(behaviour, { roleRules, userAttribute: 'email' });
    await site.logIn();
    expect((await site.lastSignIn())!.user).toBe('dave@utsa.edu@UTSA');
  });
});

test.each(['', '/'])('an issuer that ends in "%s" works however it is typed', async (slash) => {
  const site = await open({ slash });
  for (const end of ['', '/', '/.well-known/openid-configuration']) {
    await site.utsa.configureSso({ oidc: { ...site.oidc, issuer: site.oidc.issuer + end } });
    await site.logIn();
  }
  expect(site.served).toEqual(Array(3).fill('bob@UTSA'));
});

test.each<[object, string]>([
  [{ email: 'a@utsa.edu', email_verified: true }, '"hd" did not come'],
  [{ hd: 'other.example' }, '"hd" is "other.example"'],
  [{ hd: 'utsa.edu', email: 'a@utsa.edu', email_verified: false }, '"email" is not verified'],
])('sign-in rules refuse %j, and change nothing', async (claims, message) => {
  const behaviour: Behaviour = { claims, userInfo: { sub: 'bob' } };
  const signInRules = [
    { attribute: 'hd', equals: 'utsa.edu' },
    { attribute: 'email', notEquals: 'guest@utsa.edu' },
  ];
  const site = await open(behaviour, { signInRules });
  const { revision } = site.engine;
  expect(await site.failureOn(await site.logIn())).toMatchObject(failure('not_admitted', message));
  expect([site.served, site.engine.revision]).toEqual([[], revision]);
  behaviour.claims = { hd: 'utsa.edu', email: 'a@utsa.edu', email_verified: true };
  await site.logIn();
  expect(site.served).toEqual(['bob@UTSA']);
});

test.each([
  ['https://accounts.google.com', 'hd'],
  ['https://login.microsoftonline.com/9188040d-6c67-4c5b-b112-36a304b66dad/v2.0', 'tid'],
])('%s is warned of until a rule on %s narrows it', async (issuer, attribute) => {
  const site = await open();
  const oidc = { ...site.oidc, issuer };
  expect((await site.utsa.configureSso({ lapseAfterMs: 60_000, oidc })).warnings).toEqual([
    expect.stringContaining(`"${attribute}"`),
  ]);
  expect(
    (await site.utsa.configureSso({ lapseAfterMs: 60_000, oidc, signInRules: [{ attribute, equals: 'ours' }] }))
      .warnings,
  ).toEqual([]);
});
