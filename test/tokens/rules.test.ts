import { createClient } from 'cttm';
import { createGuard, type Guard } from 'cttm/express';
import express from 'express';
import request from 'supertest';
import { accessFor } from '../../src/authority/access/access';
import { withoutSecrets } from '../../src/authority/secrets';
import { currentToken, draftToken } from '../../src/authority/tokens/tokens';
import { appKey, DISCOUNT, give } from '../decisions/support';
import { engineOf } from '../support/engine';
import { open, refusal } from '../support/example';
import { folderOfFormat } from '../support/released-stores';
import { eventually, scratchFolder } from '../support/scratch';
import { openCloud, serveTokens } from './support';

type Cloud = Awaited<ReturnType<typeof openCloud>>;

const HOUR = 3_600_000;

test.each<[string, (cloud: Cloud, token: string) => Promise<unknown>]>([
  ['its key', ({ utsa, bob }) => utsa.revokeKey(bob.id)],
  ['its revocation', ({ revoke }, token) => revoke(token, token).expect(204)],
  [
    'a suspension, for good',
    async ({ utsa }) => {
      for (const suspended of [true, false]) await utsa.updateUser('bob@UTSA', { suspended });
    },
  ],
  [
    'its tenant, whatever takes the name',
    async ({ authority, avis }) => {
      await avis.delete();
      await authority.createTenant('AVIS');
      await avis.grant('member#AVIS', { to: 'bob@UTSA' });
      await give(avis, 'member#AVIS', 'discount%AVIS');
    },
  ],
])('a token ends with %s', async (_, end) => {
  const cloud = await openCloud();
  const token = await cloud.tokenFor(cloud.bob.key, 'AVIS');
  const engine = engineOf(cloud.authority);
  const access = accessFor(engine, (await currentToken(engine, token))!.holder);
  await cloud.forward(token).expect(200);
  expect(access.has('discount%AVIS')).toBe(true);
  await end(cloud, token);
  await cloud.forward(token).expect(401);
  await cloud.validate(token).expect(404);
  expect(access.has('discount%AVIS')).toBe(false);
});

test('a token lasts an hour, also over midnight, and no longer than its key', async () => {
  let now = Date.parse('2030-01-01T23:50:00Z');
  const { tokenFor, validate, bob, utsa } = await openCloud({ now: () => now });
  const { key } = await utsa.issueKey('bob@UTSA', { expiresAt: new Date(now + 60_000) });
  const [token, brief] = [await tokenFor(bob.key, 'AVIS'), await tokenFor(key, 'AVIS')];
  expect((await validate(brief)).body.token.expires_at).toBe('2030-01-01T23:51:00.000Z');
  now += HOUR - 1;
  await validate(brief).expect(404);
  await validate(token).expect(200);
  now += 1;
  await validate(token).expect(404);
});

test("a token keeps to its key's roles", async () => {
  const { avis, utsa, tokenFor, validate, forward } = await openCloud();
  await utsa.create('intern#UTSA');
  await utsa.grant('intern#UTSA', { to: 'bob@UTSA' });
  await avis.trust('UTSA', 'alpha');
  await avis.grant('reader#AVIS', { to: 'intern#UTSA' });
  const token = await tokenFor((await utsa.issueKey('bob@UTSA', { roles: ['intern#UTSA'] })).key, 'AVIS');
  expect((await validate(token)).body.token.roles).toEqual([{ id: 'reader', name: 'reader' }]);
  await forward(token).expect(403);
});

test("an admin's token has no reserved permission, and nothing of another tenant", async () => {
  const { authority, url, avis, utsa, bob, tokenFor, forward } = await openCloud();
  await avis.grant('tenant.admin#AVIS', { to: 'bob@UTSA' });
  const token = await tokenFor(bob.key, 'AVIS');
  await forward(bob.key, 'AVIS/auth/tenant.read').expect(200);
  await forward(token, 'AVIS/auth/TENANT.read').expect(403);
  await forward(token, 'UTSA/auth/library').expect(401);
  await request(url)
    .get('/me')
    .set('X-Auth-Token', token)
    .expect(200, (await request(url).get('/me')).body);
  for (const path of ['/tenants', '/tenants/AVIS', '/keys/current']) {
    await request(url).get(path).set('X-Auth-Token', token).expect(401);
  }
  await request(url).post('/tenants/AVIS/access/v1/evaluation').set('X-Auth-Token', token).send(DISCOUNT).expect(401);

  // No route makes such an Access. If one ever does, the rules still hold.
  const engine = engineOf(authority);
  const as = accessFor(engine, (await currentToken(engine, token))!.holder);
  expect(['discount%AVIS', 'tenant.manage%AVIS', 'library%UTSA'].map((each) => as.has(each))).toEqual([
    true,
    false,
    false,
  ]);
  expect([as.permissions('AVIS'), as.permissions('UTSA')]).toEqual([[], []]);
  expect(as.filter('library%UTSA')).toEqual(as.filter('refund%AVIS'));
  expect((await authority.tenants({ as })).items).toEqual([]);
  const invitation = await utsa.invite('reader#UTSA');
  for (const act of [
    () => authority.tenant('AVIS', { as }).users(),
    () => authority.tenant('AVIS', { as }).create('eve@AVIS'),
    () => authority.createTenant('mine', { as }),
    () => authority.acceptInvitation(invitation.token, as),
  ]) {
    await expect(act()).rejects.toMatchObject(refusal('forbidden'));
  }
});

test('a token counts only at a guard that is bound to its tenant', async () => {
  const { authority, url, avis, utsa, bob, tokenFor, revoke } = await openCloud();
  await avis.grant('tenant.admin#AVIS', { to: 'bob@UTSA' });
  const token = await tokenFor(bob.key, 'AVIS');
  const served: unknown[] = [];
  const ask = (guard: Guard, permission: string, before = async () => {}) =>
    request(
      express().get('/', guard.require(permission), async (req, res) => {
        await before();
        res.json(served.push([req.access.user, await req.access.can(permission)]));
      }),
    )
      .get('/')
      .set('X-Auth-Token', token);
  const user = () => 'bob@UTSA';
  const [key, utsas] = [(await appKey(avis)).key, (await appKey(utsa)).key];
  const bound = createGuard(createClient({ url, key, tenant: 'avis' }));

  await ask(createGuard(authority, { user }), 'discount%AVIS').expect(401);
  await ask(createGuard(createClient({ url, key }), { user }), 'discount%AVIS').expect(401);
  await ask(createGuard(createClient({ url, key: utsas, tenant: 'UTSA' }), { user }), 'library%UTSA').expect(401);
  await ask(bound, 'tenant.read%AVIS').expect(403);
  expect(served).toEqual([]);
  await ask(bound, 'discount%AVIS').expect(200);
  await ask(bound, 'discount%AVIS', async () => void (await revoke(token))).expect(200);
  await ask(bound, 'discount%AVIS').expect(401);
  expect(served).toEqual([
    ['bob@UTSA', true],
    ['bob@UTSA', false],
  ]);
});

test('a token is stored nowhere, and its revocation reaches other processes and outlasts a restart', async () => {
  const store = scratchFolder();
  const { authority, bob, tokenFor, revoke } = await openCloud({ store });
  const engine = engineOf(authority);
  const other = await serveTokens(await open({ store }));
  const kept = await tokenFor(bob.key, 'AVIS');
  const { revision } = engine;
  const calls = (['get', 'set', 'add'] as const).map((name) => jest.spyOn(engine.store.records, name));
  const revoked = await tokenFor(bob.key, 'AVIS');
  await other.validate(revoked).expect(200);
  await revoke(revoked).expect(204);
  for (const spy of calls) expect(spy).not.toHaveBeenCalled();
  expect(engine.revision).toBe(revision);
  await eventually(() => other.validate(revoked).expect(404));

  await authority.close();
  const restarted = await serveTokens(await open({ store }));
  await restarted.validate(kept).expect(200);
  await restarted.validate(revoked).expect(404);
  await (await openCloud()).validate(kept).expect(404);
  expect(withoutSecrets(`/v3/${kept}`)).toBe('/v3/cttmtoken_…');
});

test("revoking very many of a user's tokens for one tenant ends none for another", async () => {
  const { bob, tokenFor, revoke, validate } = await openCloud();
  const home = await tokenFor(bob.key, 'UTSA');
  const first = await tokenFor(bob.key, 'AVIS');
  await revoke(first).expect(204);
  for (let count = 0; count < 105; count++) await revoke(await tokenFor(bob.key, 'AVIS')).expect(204);
  await validate(first).expect(404);
  await validate(home).expect(200);
});

test('at format 1 there are no tokens and no redirect URIs', async () => {
  const store = folderOfFormat(1);
  const authority = await open({ store });
  const utsa = authority.tenant('UTSA');
  const source = { user: 'bob@UTSA', keyId: (await utsa.issueKey('bob@UTSA')).id };
  const calls = [
    () => draftToken(engineOf(authority), source, { tenant: 'AVIS', method: 'password' }),
    () => utsa.configure({ redirectUris: ['https://utsa.example/cb'] }),
  ];
  for (const call of calls) await expect(call()).rejects.toMatchObject(refusal('conflict', 'upgrade'));
  await authority.upgrade();
  for (const call of calls) await call();
});

test('a process that holds no tenant yet judges a token as any other does', async () => {
  const store = scratchFolder();
  const { utsa, bob, tokenFor, serviceKey } = await openCloud({ store });
  const ended = await utsa.issueKey('bob@UTSA');
  const [token, orphan] = [await tokenFor(bob.key, 'AVIS'), await tokenFor(ended.key, 'AVIS')];
  await utsa.revokeKey(ended.id);
  const fresh = async () => serveTokens(await open({ store, onDemand: true }));
  await (await fresh()).forward(token).expect(200).expect('X-Roles', 'member,reader');
  await (await fresh()).forward(orphan).expect(401);
  await (await fresh()).validate(token, serviceKey).expect(200);
  await (await fresh()).validate(await (await fresh()).tokenFor(bob.key, 'AVIS')).expect(200);
});
