import { scimRouter } from 'cttm/express';
import express from 'express';
import { type FetchOptions, type FetchRules, guardedFetch } from '../../src/federation/fetch';
import { formatOf } from '../../src/policy/facts/format';
import { serve } from '../sso/app';
import { type Behaviour, open as openProvider, secretKey } from '../sso/oidc-site';
import { Visitor } from '../sso/visitor';
import { engineOf } from '../support/engine';
import { open as openAuthority } from '../support/example';
import { listen } from '../support/listen';
import { folderOfFormat } from '../support/released-stores';
import { clientAt, setActive } from './support';

// Entra ID's `sub` differs for each application, and SCIM sends its `oid`.

/** An issuer is only a name here: whatever is asked of it goes to the tests' own provider. */
let mockProvider = '';
jest.mock('../../src/federation/fetch', () => {
  const actual = jest.requireActual('../../src/federation/fetch');
  const toMock = (url: string, options: FetchOptions, rules: FetchRules) =>
    actual.guardedFetch(mockProvider + new URL(url).pathname, options, rules);
  return { ...actual, guardedFetch: jest.fn(toMock) };
});

const BOB = 'sub-1@UTSA';
const TWIN = 'bob@utsa.edu@UTSA';
const asBob = { externalId: 'oid-1' };

async function openFormat2(allowedHosts: string[]) {
  const store = folderOfFormat(2);
  const authority = await openAuthority({ store, sso: { secretKey, allowedHosts } });
  return { authority, engine: engineOf(authority), utsa: authority.tenant('UTSA'), ...(await serve(authority)) };
}

async function open(issuer = 'https://login.microsoftonline.us', isFormat2 = false) {
  expect(jest.isMockFunction(guardedFetch)).toBe(true);
  const behaviour: Behaviour = {};
  const provider = await openProvider(behaviour);
  const site = isFormat2 ? { ...provider, ...(await openFormat2(provider.allowedHosts)) } : provider;
  const { authority, utsa } = site;
  mockProvider = site.oidc.issuer;
  behaviour.discovery = { issuer };
  const configure = (clientId = 'app') => utsa.configureSso({ oidc: { ...site.oidc, issuer, clientId } });
  await configure();

  async function outcomeOf(claims: object = { oid: 'oid-1' }, visitor = new Visitor()) {
    behaviour.claims = { iss: issuer, sub: 'sub-1', ...claims };
    const page = await visitor.open(`${site.baseUrl}/UTSA/login?returnTo=/me`);
    return page.status === 200 ? page.text : (await site.failureOn(page))!.cause;
  }
  async function turnScimOn() {
    const origin = await listen(express().use(scimRouter(authority)));
    return clientAt(`${origin}/tenants/UTSA/scim/v2`, (await utsa.issueScimKey()).key);
  }
  /** Bob is bound to his `sub` alone, as an earlier version left him, and SCIM has made a second user. */
  async function withTwin() {
    await outcomeOf({});
    await utsa.grant('student#UTSA', { to: BOB });
    const scim = await turnScimOn();
    const id = await scim.user('bob@utsa.edu', asBob);
    return { scim, id, bob: `/Users/${id}` };
  }
  const mayRead = () => authority.check(BOB, 'library%UTSA');
  return { ...site, configure, outcomeOf, turnScimOn, withTwin, mayRead };
}

test.each([
  'https://login.microsoftonline.com',
  'https://login.microsoftonline.us',
  'https://login.partner.microsoftonline.cn',
  'https://sts.windows.net',
  'https://sts.chinacloudapi.cn',
])('at %s, SCIM takes over the user who has signed in, and ends its session', async (issuer) => {
  const { utsa, outcomeOf, turnScimOn, who } = await open(issuer);
  const visitor = new Visitor();
  expect(await outcomeOf(undefined, visitor)).toBe(BOB);
  const scim = await turnScimOn();
  const id = await scim.user('bob@utsa.edu', asBob);
  await scim.patch(`/Users/${id}`, setActive(false));
  expect(await utsa.ssoUser(BOB)).toMatchObject({ scimId: id, suspendedBy: 'provisioning' });
  expect([await who(visitor), await outcomeOf()]).toEqual(['nobody', 'suspended']);
});

test.each([
  'https://idp.example',
  'https://login.microsoftonline.com.idp.example',
  'https://login.microsoftonline.com:8443',
])("an oid from %s is nobody's id", async (issuer) => {
  const { utsa, outcomeOf, turnScimOn } = await open(issuer);
  await outcomeOf();
  await (await turnScimOn()).user('bob@utsa.edu', asBob);
  expect([await outcomeOf(), await outcomeOf({ sub: 'sub-2', oid: 'oid-1' })]).toEqual([BOB, 'sub-2@UTSA']);
  expect(await utsa.ssoUser(BOB)).not.toHaveProperty('scimId');
});

test('a user who was bound already is matched at the next sign-in, with its groups', async () => {
  const { authority, engine, utsa, outcomeOf, withTwin, mayRead } = await open();
  const { scim, id, bob } = await withTwin();
  const group = `/Groups/${await scim.group('Admins', id)}`;
  await utsa.grant('tenant.read%UTSA', { to: 'group.Admins#UTSA' });
  expect([await outcomeOf(), await authority.check(BOB, 'tenant.read%UTSA')]).toEqual([BOB, true]);
  expect((await utsa.users()).items).not.toContain(TWIN);
  expect((await scim.must('GET', group)).members).toMatchObject([{ value: id }]);

  const { revision } = engine;
  expect([await outcomeOf(), engine.revision, await mayRead()]).toEqual([BOB, revision, true]);
  await scim.patch(bob, setActive(false));
  expect(await mayRead()).toBe(false);
});

test.each([
  ['deactivated', 'suspended'],
  ['deleted', 'deprovisioned'],
])('that sign-in fails if SCIM has %s the person, and the access that they had ends', async (how, cause) => {
  const { outcomeOf, withTwin, mayRead } = await open();
  const { scim, bob } = await withTwin();
  await (how === 'deleted' ? scim.must('DELETE', bob) : scim.patch(bob, setActive(false)));
  expect([await outcomeOf(), await mayRead()]).toEqual([cause, false]);
  await (how === 'deleted' ? scim.user('bob@utsa.edu', asBob) : scim.patch(bob, setActive(true)));
  expect([await outcomeOf(), await mayRead()]).toEqual([BOB, true]);
});

test("an admin's suspension of either user outlasts the match", async () => {
  for (const user of [BOB, TWIN]) {
    const { utsa, outcomeOf, withTwin } = await open();
    const { scim, bob } = await withTwin();
    await utsa.updateUser(user, { suspended: true });
    expect(await outcomeOf()).toBe('suspended');
    await scim.patch(bob, setActive(true));
    expect([await outcomeOf(), (await utsa.ssoUser(BOB)).suspendedBy]).toEqual(['suspended', 'admin']);
  }
});

test('a second user that was given something by hand is suspended, and the admin is told', async () => {
  const { authority, utsa, outcomeOf, withTwin, lastSignIn } = await open();
  await withTwin();
  await utsa.grant('tenant.read%UTSA', { to: TWIN });
  expect(await outcomeOf()).toBe(BOB);
  expect((await lastSignIn())!.warnings).toEqual([expect.stringContaining(`${TWIN} is suspended`)]);
  for (const user of [BOB, TWIN]) expect(await authority.check(user, 'tenant.read%UTSA')).toBe(false);
});

test('mapping the oid to externalId later finds the user too', async () => {
  const { utsa, outcomeOf, turnScimOn } = await open();
  await outcomeOf();
  const scim = await turnScimOn();
  const id = await scim.user('bob@utsa.edu', { externalId: 'bob' });
  await scim.patch(`/Users/${id}`, { op: 'Replace', path: 'externalId', value: 'oid-1' }, setActive(false));
  expect(await utsa.ssoUser(BOB)).toMatchObject({ scimId: id, suspendedBy: 'provisioning' });
});

test('a leaver does not get in by taking the profile scope, and so the oid, out of the request', async () => {
  const { outcomeOf, withTwin } = await open();
  const { scim, bob } = await withTwin();
  await scim.patch(bob, setActive(false));
  expect(await outcomeOf({})).toBe('missing_attribute');
});

test('an export keeps the oid, and making room for it never unbinds the sub', async () => {
  const { utsa, configure, outcomeOf, turnScimOn } = await open();
  for (const aud of ['a', 'b', 'c', 'app']) {
    await configure(aud);
    expect([await outcomeOf({ aud, oid: 'oid-1' }), (await utsa.ssoUser(BOB)).isBound]).toEqual([BOB, true]);
  }
  const exported = await utsa.exportPolicy();
  await utsa.remove(BOB);
  await utsa.applyPolicy(exported);
  const id = await (await turnScimOn()).user('bob@utsa.edu', asBob);
  expect(await utsa.ssoUser(BOB)).toMatchObject({ scimId: id });
});

test("a store of format 2 matches users, and keeps an admin's suspension, without an upgrade", async () => {
  const { engine, utsa, outcomeOf, turnScimOn } = await open(undefined, true);
  await outcomeOf();
  const scim = await turnScimOn();
  const id = await scim.user('robert@utsa.edu', asBob);
  expect(await utsa.ssoUser(BOB)).toMatchObject({ scimId: id });

  await utsa.updateUser(BOB, { suspended: true });
  await scim.must('PUT', `/Users/${id}`, { userName: 'x', externalId: 'x' });
  await scim.must('DELETE', `/Users/${id}`);
  await scim.user('robert@utsa.edu', asBob);
  expect([await outcomeOf(), formatOf(engine.view)]).toEqual(['suspended', 2]);
});

test.each(['deactivated', 'deleted'])('a leaver who was %s needs the oid when no SCIM key is left too', async (how) => {
  const { utsa, outcomeOf, withTwin } = await open();
  const { scim, bob } = await withTwin();
  await (how === 'deleted' ? scim.must('DELETE', bob) : scim.patch(bob, setActive(false)));
  for (const { id } of (await utsa.scimKeys()).items) await utsa.revokeScimKey(id);
  expect(await outcomeOf({})).toBe('missing_attribute');
});

describe('where SCIM has several Users with one oid', () => {
  test.each(['new', 'bound to his sub'])('a deactivation keeps out a person who is %s', async (state) => {
    const { outcomeOf, turnScimOn } = await open();
    if (state !== 'new') await outcomeOf({});
    const scim = await turnScimOn();
    for (const name of ['bob@utsa.edu', 'robert@utsa.edu']) await scim.user(name, { ...asBob, active: false });
    expect(await outcomeOf()).toBe('suspended');
  });

  test('an older one does not keep him out of a newer one', async () => {
    const { outcomeOf, turnScimOn } = await open();
    await outcomeOf({});
    const scim = await turnScimOn();
    await scim.user('bob@utsa.edu', { ...asBob, active: false });
    await new Promise((resolve) => setTimeout(resolve, 5));
    await scim.user('sub-1', asBob);
    expect(await outcomeOf()).toBe(BOB);
  });

  test('the newer one keeps him out, with or without the oid, until it is active again', async () => {
    const { outcomeOf, turnScimOn } = await open();
    await outcomeOf();
    const scim = await turnScimOn();
    await scim.user('bob@utsa.edu', asBob);
    const newer = `/Users/${await scim.user('robert@utsa.edu', asBob)}`;
    await scim.patch(newer, setActive(false));
    expect([await outcomeOf(), await outcomeOf({})]).toEqual(['suspended', 'missing_attribute']);
    await scim.patch(newer, setActive(true));
    expect(await outcomeOf()).toBe(BOB);
  });
});

test("a leaver does not get in by a user that SCIM took over for his address's next holder", async () => {
  const { outcomeOf, withTwin } = await open();
  const { scim, bob } = await withTwin();
  await scim.user('sub-1', { externalId: 'oid-2' });
  await scim.patch(bob, setActive(false));
  expect(await outcomeOf()).toBe('suspended');
});

test.each([
  'login.microsoftonline.us/common/v2.0',
  'login.partner.microsoftonline.cn/organizations/v2.0',
  'sts.windows.net/common/',
])('the shared issuer %s is refused', async (issuer) => {
  const { utsa, oidc } = await open();
  await expect(utsa.configureSso({ oidc: { ...oidc, issuer: `https://${issuer}` } })).rejects.toThrow(
    'any organisation',
  );
});
