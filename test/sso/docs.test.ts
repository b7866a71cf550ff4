import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createGuard, sessionStore, ssoRouter } from 'cttm/express';
import express from 'express';
import session from 'express-session';
import { FAILURE_CAUSES } from '../../src/federation/failure';
import { readRoleRules, rolesFor } from '../../src/federation/role-rules';
import { codeBlocks } from '../support/docs';
import { openExample } from '../support/example';
import { ROOT } from '../support/scratch';
import { listen } from '../support/listen';
import { encode, idIn, keysOf, messageIn, metadataOf, responseXml } from './provider';
import { Visitor } from './visitor';

const [setUp, admission, keeping, sharedSessions] = codeBlocks('docs/sso.md', 'js');
const AsyncFunction = (async () => {}).constructor as FunctionConstructor;

test.each([
  ['alone', setUp!],
  ['with the shared session store', sharedSessions + setUp!],
])('the first example signs a student in, %s', async (_, code) => {
  const [app, keys, { authority }] = [express(), await keysOf('idp'), await openExample()];
  const baseUrl = `${await listen(app)}/sso`;
  const given = { app, authority, baseUrl, metadata: metadataOf([keys]), secret: 'for tests' };
  const scope = { ...given, session, sessionStore, ssoRouter, createGuard };
  await AsyncFunction(...Object.keys(scope), code)(...Object.values(scope));

  const dave = new Visitor();
  const requestId = idIn(messageIn((await dave.send(`${baseUrl}/UTSA/login?returnTo=/library`)).location!));
  const attributes = { eduPersonAffiliation: 'student' };
  const SAMLResponse = encode(responseXml(`${baseUrl}/UTSA`, { keys, requestId, nameId: 'dave', attributes }));
  const page = await dave.follow(dave.postAcross(`${baseUrl}/UTSA/saml/acs`, { SAMLResponse }));
  expect(page.text).toBe('Hello, dave@UTSA');
});

test('the example for Google is accepted with no warning about strangers', async () => {
  const { utsa } = await openExample({ sso: { secretKey: 'k'.repeat(32) } });
  const configure = AsyncFunction('utsa', 'clientId', 'clientSecret', `return ${admission}`);
  expect(await configure(utsa, 'app', 'secret')).toMatchObject({
    warnings: [expect.stringContaining('somebody leaves')],
  });
});

test('the example of attributes is accepted', async () => {
  const { utsa } = await openExample();
  const configure = AsyncFunction('utsa', 'metadata', `return ${keeping}`);
  expect(await configure(utsa, metadataOf([await keysOf('idp')]))).toMatchObject({ changed: true });
});

test('the example rules match as they are said to', () => {
  const rules = readRoleRules(JSON.parse(codeBlocks('docs/sso.md', 'json')[0]!));
  const attributes = new Map(Object.entries({ groups: ['chemistry'], status: ['guest'] }));
  expect([...rolesFor(rules, attributes)]).toEqual(['member#UTSA', 'student#UTSA']);
});

test('every cause of failure is explained', () => {
  const page = readFileSync(join(ROOT, 'docs/sso.md'), 'utf8');
  expect(FAILURE_CAUSES.filter((cause) => !page.includes(`\`${cause}\``))).toEqual([]);
});
