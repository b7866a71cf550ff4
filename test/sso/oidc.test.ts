import { open as openAuthority } from '../support/example';
import { scratchFolder } from '../support/scratch';
import { listen } from '../support/listen';
import { failure, serve } from './app';
import { type Behaviour, open, secretKey } from './oidc-site';
import { keysOf } from './provider';
import { Visitor } from './visitor';

test('the request has PKCE, state and a nonce', async () => {
  const { location } = await new Visitor().send((await open()).login);
  const long = expect.stringMatching(/^[\w-]{40,}$/);
  expect(Object.fromEntries(new URL(location!).searchParams)).toMatchObject({
    response_type: 'code',
    scope: 'openid profile email',
    code_challenge_method: 'S256',
    code_challenge: long,
    state: long,
    nonce: long,
  });
});

test('claims of the token and of UserInfo are attributes, nested ones too', async () => {
  const claims = { realm_access: { roles: ['staff'] }, team: 'signed', _claim_names: { groups: 'src1' } };
  const site = await open({ claims, userInfo: { sub: 'bob', team: 'unsigned', year: 2, id: 2 ** 60 } });
  await site.logIn();
  const { attributes, warnings } = (await site.lastSignIn())!;
  expect(site.served).toEqual(['bob@UTSA']);
  expect(Object.fromEntries(attributes.map(({ name, values }) => [name, values]))).toMatchObject({
    'realm_access.roles': ['staff'],
    team: ['signed'],
    year: ['2'],
    id: [],
  });
  expect(warnings).toEqual([expect.stringContaining('left the groups out')]);
});

test.each<[string, () => Behaviour | Promise<Behaviour>, object, string, string]>([
  ['another audience', () => ({ claims: { aud: 'other' } }), {}, 'wrong_audience', '"aud"'],
  ['another issuer', () => ({ claims: { iss: 'https://other.example' } }), {}, 'wrong_issuer', '"iss"'],
  ['another nonce', () => ({ claims: { nonce: 'other' } }), {}, 'unknown_request', '"nonce"'],
  ['an expired token', () => ({ claims: { exp: 1 } }), {}, 'clock', '"exp"'],
  ['another key', async () => ({ keys: await keysOf('other') }), {}, 'bad_signature', 'signature'],
  [
    "another issuer's discovery",
    () => ({ discovery: { issuer: 'https://other.example' } }),
    {},
    'wrong_issuer',
    'calls itself "https://other.example"',
  ],
  [
    'a script for a sign-in page',
    () => ({ discovery: { authorization_endpoint: 'javascript:1' } }),
    {},
    'provider_unreachable',
    'https://',
  ],
  [
    'an unverified address',
    () => ({ claims: { email: 'a@b.example', email_verified: false } }),
    { userAttribute: 'email' },
    'bad_subject',
    'not verified',
  ],
  [
    'an address that is unverified in other words',
    () => ({ claims: { email: 'a@b.example', email_verified: 0 } }),
    { userAttribute: 'email' },
    'bad_subject',
    'not verified',
  ],
  [
    'an address whose domain Entra ID has not verified',
    () => ({ claims: { email: 'a@b.example', xms_edov: false } }),
    { userAttribute: 'email' },
    'bad_subject',
    'not verified',
  ],
  [
    'too many values',
    () => ({ userInfo: { sub: 'bob', groups: Array(20_000).fill('g') } }),
    {},
    'malformed',
    '20000 claims',
  ],
  [
    'a long name over many claims',
    () => ({ claims: { ['n'.repeat(100_000)]: { ...Array(1_000).fill(1) } } }),
    {},
    'malformed',
    '20000 claims',
  ],
  [
    'no UserInfo, which may have said that the address is unverified,',
    () => ({ claims: { email: 'a@b.example' } }),
    { userAttribute: 'email' },
    'provider_unreachable',
    'status',
  ],
  [
    "another person's UserInfo",
    () => ({ userInfo: { sub: 'carol', uid: 'carol' } }),
    { userAttribute: 'uid' },
    'malformed',
    '"sub"',
  ],
  [
    'no UserInfo where a rule needs it',
    () => ({}),
    { roleRules: [{ attribute: 'a', equals: 'b', role: 'student#UTSA' }] },
    'provider_unreachable',
    'status',
  ],
])('%s signs nobody in', async (_, behaviour, sso, cause, message) => {
  const site = await open(await behaviour(), sso);
  expect(await site.failureOn(await site.logIn())).toMatchObject(failure(cause, message));
  expect(site.served).toEqual([]);
});

test.each(['token_endpoint', 'jwks_uri'])('a %s on a host that is not allowed is never called', async (field) => {
  const called = jest.fn();
  const other = await listen((_, res) => res.end(called()));
  const site = await open({ discovery: { [field]: other } });
  expect(await site.failureOn(await site.logIn())).toMatchObject(failure('provider_unreachable', 'sso.allowedHosts'));
  expect(called).not.toHaveBeenCalled();
});

test("a callback works once, and only in its own browser; a refusal gives the provider's words", async () => {
  const [site, bob] = [await open(), new Visitor()];
  const callback = async () => (await bob.send((await bob.send(site.login)).location!)).location!;
  const causeOf = async (visitor: Visitor, url: string) => site.failureOn(await visitor.open(url));
  expect(await causeOf(new Visitor(), await callback())).toMatchObject(failure('other_browser', 'did not start'));
  const denied = (await callback()).replace('code=', 'error=access_denied&error_description=');
  expect(await causeOf(bob, denied)).toMatchObject(failure('provider_refused', 'access_denied'));
  expect(site.served).toEqual([]);

  const url = await callback();
  await bob.open(url);
  expect(await causeOf(bob, url)).toMatchObject(failure('unknown_request', 'answered already'));
  expect(site.served).toEqual(['bob@UTSA']);
});

test("the secret opens with the operator's earlier key, and says so when no key opens it", async () => {
  const store = scratchFolder();
  const { allowedHosts } = await open({}, {}, store);
  const withKeys = async (...keys: string[]) =>
    serve(await openAuthority({ store, sso: { secretKey: keys, allowedHosts } }));
  const [rotated, lost] = [await withKeys('n'.repeat(32), secretKey), await withKeys('n'.repeat(32))];
  expect((await new Visitor().open(`${rotated.baseUrl}/UTSA/login`)).text).toBe('bob@UTSA');
  const page = await new Visitor().open(`${lost.baseUrl}/UTSA/login`);
  expect(await lost.failureOn(page)).toMatchObject(failure('client_secret', 'sso.secretKey'));
});
