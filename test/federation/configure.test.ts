import { openAuthority } from 'cttm';
import { ssoOf, ssoOptionsOf } from '../../src/authority/sso/settings';
import { readRoleRules, rolesFor } from '../../src/federation/role-rules';
import { entityXml, keysOf, keyXml, metadataOf, serviceXml } from '../sso/provider';
import { engineOf } from '../support/engine';
import { openExample, refusal } from '../support/example';

const sso = { secretKey: 'k'.repeat(32) };
const client = { issuer: 'https://idp.example', clientId: 'app' };
const oidc = { ...client, clientSecret: 'the-client-secret' };
const role = 'student#UTSA';

test.each<[object, Record<string, string[]>, boolean]>([
  [{}, {}, true],
  [{ attribute: 'a', equals: 'x' }, { a: ['y', 'x'] }, true],
  [{ attribute: 'a', equals: 'x' }, { a: ['X', 'xx'], b: ['x'] }, false],
  [{ attribute: 'a', equals: ['x', 'y'] }, { a: ['y'] }, true],
  [{ attribute: 'a', notEquals: ['x', 'y'] }, { a: ['z'] }, true],
  [{ attribute: 'a', notEquals: ['x', 'y'] }, { a: ['z', 'y'] }, false],
  [{ attribute: 'a', notEquals: 'x' }, {}, false],
  [{ attribute: 'a', notEquals: 'x' }, { a: [] }, false],
  [{ attribute: 'a', equals: 'x', notEquals: 'y' }, { a: ['x', 'y'] }, false],
])('the rule %j for %j matches: %s', (rule, attributes, matches) => {
  expect(rolesFor(readRoleRules([{ ...rule, role }]), new Map(Object.entries(attributes))).has(role)).toBe(matches);
});

const rules = (...roleRules: object[]) => ({ oidc, roleRules });

test.each<[string, string, unknown]>([
  ['invalid', 'Give either', undefined],
  ['invalid', 'Give either', { oidc, saml: {} }],
  ['invalid', '"rules" is not an option', { oidc, rules: [] }],
  ['invalid', '"equal" is not an option', rules({ attribute: 'a', equal: 'x', role })],
  ['invalid', 'needs an attribute with equals', rules({ attribute: 'a', role })],
  ['invalid', 'needs an attribute with equals', rules({ equals: 'x', role })],
  ['invalid', 'needs an attribute with equals', rules({ attribute: undefined, equals: undefined, role })],
  ['invalid', 'at least one value', rules({ attribute: 'a', notEquals: [], role })],
  ['invalid', 'equals must be one line of text', rules({ attribute: 'a', equals: 7, role })],
  ['invalid', 'not a role name', rules({ role: 'library%UTSA' })],
  ['forbidden', 'only a role of UTSA', rules({ role: 'customer#AVIS' })],
  ['forbidden', 'only a role of UTSA', rules({ role: 'absent#AVIS' })],
  ['not_found', 'absent#UTSA does not exist', rules({ role: 'absent#UTSA' })],
  ['limit', 'at most 1000 items', rules(...Array(1_001).fill({ role }))],
  ['limit', '10000 values', rules(...Array(2).fill({ attribute: 'a', equals: Array(6_000).fill('x'), role }))],
  ['invalid', 'must use HTTPS', { oidc: { ...oidc, issuer: 'http://idp.example' } }],
  ['invalid', 'not at a public address', { oidc: { ...oidc, issuer: 'https://127.0.0.1' } }],
  ['invalid', 'no query', { oidc: { ...oidc, issuer: 'https://idp.example/?a' } }],
  ['invalid', 'any organisation', { oidc: { ...oidc, issuer: 'https://login.microsoftonline.com/common/v2.0' } }],
  ['invalid', 'one word', { oidc: { ...oidc, scopes: ['email groups'] } }],
])('configureSso refuses as %s: %s', async (code, message, options) => {
  const { authority, utsa } = await openExample({ sso });
  await expect(utsa.configureSso(options as never)).rejects.toMatchObject(refusal(code, message));
  expect(ssoOf(engineOf(authority).view, 'UTSA')).toBeUndefined();
});

test('a client secret needs a key, and is nowhere in the log in clear', async () => {
  await expect((await openExample()).utsa.configureSso({ oidc })).rejects.toMatchObject(
    refusal('invalid', 'sso.secretKey'),
  );
  const { authority, utsa } = await openExample({ sso });
  const { revision } = await utsa.configureSso({ oidc });
  const log = JSON.stringify(await engineOf(authority).store.history({ after: 0, before: revision + 1, limit: 1 }));
  const sealed = Buffer.from(/"sealedSecret":"([^"]+)"/.exec(log)![1]!, 'base64');
  expect(log + sealed.toString('latin1')).not.toContain(oidc.clientSecret);
});

test('a stored secret stays with its client, and does not follow to another issuer', async () => {
  const { utsa } = await openExample({ sso });
  const first = await utsa.configureSso({ oidc });
  const pasted = `${client.issuer}/.well-known/openid-configuration`;
  for (const again of [oidc, client, { ...client, issuer: pasted }])
    expect(await utsa.configureSso({ oidc: again })).toEqual({ ...first, changed: false });
  expect((await utsa.configureSso({ oidc: { ...oidc, clientSecret: 'new' } })).revision).toBe(first.revision + 1);
  const { warnings } = await utsa.configureSso({
    oidc: { ...client, issuer: 'https://other.example' },
    lapseAfterMs: 60_000,
  });
  expect(warnings).toEqual([expect.stringContaining('No client secret is stored')]);
});

test('settings that are read back and set again change nothing', async () => {
  const { authority, utsa } = await openExample({ sso });
  const saml = { metadata: metadataOf([await keysOf('idp')], { hasLogout: true }), allowUnsolicited: true };
  for (const provider of [{ saml }, { oidc }]) {
    const roleRules = [{ role }, { attribute: 'a', equals: ['x'], notEquals: 'y', role }];
    const first = await utsa.configureSso({ ...provider, userAttribute: 'uid', createUsers: false, roleRules });
    const options = JSON.stringify(ssoOptionsOf(ssoOf(engineOf(authority).view, 'UTSA')!));
    expect(options).not.toMatch(/secret/i);
    expect(await utsa.configureSso(JSON.parse(options))).toEqual({ ...first, changed: false });
  }
  await utsa.removeSso();
  expect(ssoOf(engineOf(authority).view, 'UTSA')).toBeUndefined();
});

test('metadata that wants signed requests is accepted, with a warning if there is no key pair', async () => {
  const keyPair = await keysOf('idp');
  const inside = keyXml(keyPair) + serviceXml('SingleSignOnService', 'Redirect', 'https://idp.example');
  const saml = { metadata: entityXml(inside, 'utsa', ' WantAuthnRequestsSigned="true"') };
  expect((await (await openExample()).utsa.configureSso({ saml, lapseAfterMs: 60_000 })).warnings).toEqual([
    expect.stringContaining('sso.keyPair'),
  ]);
  expect(
    (await (await openExample({ sso: { keyPair } })).utsa.configureSso({ saml, lapseAfterMs: 60_000 })).warnings,
  ).toEqual([]);
});

test("the operator's options are checked at once", async () => {
  const [one, two] = [await keysOf('idp'), await keysOf('sp')];
  for (const [options, message] of [
    [{ secretKey: 'short' }, 'at least 32'],
    [{ allowedHosts: ['https://idp.example'] }, 'write name or name:port'],
    [{ allowedHosts: ['*'] }, 'is not a host'],
    [{ keyPair: { ...one, privateKey: './sp.key' } }, 'text of a PEM key'],
    [{ keyPair: { ...one, certificate: two.certificate } }, 'not that of privateKey'],
    [{ key: '' }, 'not an option of sso'],
  ] as const) {
    await expect(openAuthority({ sso: options as never })).rejects.toMatchObject(refusal('invalid', message));
  }
});
