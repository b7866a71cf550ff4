import { ssoOf } from '../../src/authority/sso/settings';
import { keysOf, metadataOf } from '../sso/provider';
import { engineOf } from '../support/engine';
import { open } from '../support/example';
import { exported, SAMPLE } from './support';

const sso = { secretKey: 'k'.repeat(32) };
const oidc = { issuer: 'https://id.avis.example', clientId: '007' };
const roleRules = [
  { attribute: 'groups', equals: ['no', '1e3'], notEquals: 'true', role: 'student#UTSA' },
  { role: 'staff#UTSA' },
];

async function openConfigured() {
  const authority = await open({ sso });
  await authority.applyPolicy(SAMPLE);
  await authority.tenant('AVIS').configureSso({ oidc: { ...oidc, clientSecret: 'hunter2' }, createUsers: false });
  await authority.tenant('UTSA').configureSso({
    saml: { metadata: metadataOf([await keysOf('idp')], { hasLogout: true }), allowUnsolicited: true },
    userAttribute: 'uid',
    roleRules,
    attributes: { affiliation: 'urn:oid:1.3', groups: { from: '007', list: true } },
  });
  return authority;
}

test.each(['yaml', 'json'] as const)('sign-in settings go through %s without their secret', async (syntax) => {
  const [original, copy] = [await openConfigured(), await open()];
  const [{ view }, text] = [engineOf(original), await exported(original, syntax)];
  const sealed = ssoOf(view, 'AVIS')!.settings.oidc!.sealedSecret!;
  for (const secret of ['hunter2', sealed]) expect(text).not.toContain(secret);

  expect((await copy.applyPolicy(text)).notes).toEqual([expect.stringContaining('AVIS has no client secret')]);
  expect(ssoOf(engineOf(copy).view, 'UTSA')).toEqual(ssoOf(view, 'UTSA'));
  expect(await exported(copy, syntax)).toBe(text);

  expect((await original.applyPolicy(text, { prune: true })).changes).toEqual([]);
  await original.applyPolicy(text.replace(/(createUsers"?: )false/, '$1true'), { prune: true });
  expect(ssoOf(view, 'AVIS')!.settings).toMatchObject({ createUsers: true, oidc: { sealedSecret: sealed } });
});

test('settings that a file leaves out go only with prune', async () => {
  const authority = await openConfigured();
  expect((await authority.applyPolicy(SAMPLE)).changes).toEqual([]);
  expect((await authority.applyPolicy(SAMPLE, { prune: true })).changes).toEqual([
    { before: { kind: 'sso', tenant: 'AVIS' } },
    { before: { kind: 'sso', tenant: 'UTSA' } },
  ]);
});
