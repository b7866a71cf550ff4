// The stores in 2/ were written in format version 2, with every kind of fact and an archived log.
// Every later version must open them whole, so never write them again.

import { createGuard, scimRouter } from 'cttm/express';
import express from 'express';
import { mongo } from 'mongoose';
import request from 'supertest';
import { workspace } from '../cli/run';
import { serve } from '../sso/app';
import { metadataOf } from '../sso/provider';
import { LITTLE_ROOM, open } from '../support/example';
import { MONGO, restore, useMongo } from '../support/mongo';
import { describeWith } from '../support/programs';
import { fileOfFormat, folderOfFormat } from '../support/released-stores';
import known from './2/known.json';

const DAY = 86_400_000;
const DECISIONS = [
  [0, 'bob@UTSA', 'discount%AVIS', undefined, true],
  [0, 'carol@UTSA', 'discount%AVIS', undefined, false], // She lacks the attribute that the trust asks for.
  [0, 'bob@UTSA', 'edit%UTSA', { owner: 'bob@UTSA' }, true],
  [0, 'bob@UTSA', 'edit%UTSA', { owner: 'carol@UTSA' }, false],
  [0, 'ann@AVIS', 'read%AVIS', undefined, true], // By a role that the catalog adopted.
  [0, 'sam@UTSA', 'library%UTSA', undefined, false], // Suspended by an admin,
  [0, 'erin@utsa.edu@UTSA', 'library%UTSA', undefined, false], // and by SCIM.
  [0, 'dave@utsa.edu@UTSA', 'library%UTSA', undefined, true],
  [60, 'dave@utsa.edu@UTSA', 'library%UTSA', undefined, false], // The rule's membership has lapsed.
];

async function expectPolicy(options, { writtenAt, policy, key, scimKey, invitation }) {
  let days = 0;
  const errors: unknown[] = [];
  const authority = await open({ ...options, now: () => Date.parse(writtenAt) + days * DAY });
  authority.on('error', (error) => errors.push(error));
  for (const [day, user, permission, resource, allowed] of DECISIONS) {
    days = day;
    expect([user, permission, await authority.check(user, permission, { resource })]).toEqual([
      user,
      permission,
      allowed,
    ]);
  }
  days = 0;
  expect(JSON.parse(await authority.exportPolicy({ format: 'json' }))).toEqual(policy);
  const { items } = await authority.tenant('AVIS').audit();
  expect(items.find(({ action }) => action !== 'upgrade')?.action).toBe('invite');

  const app = express().use(scimRouter(authority));
  app.get('/discount', createGuard(authority).require('discount%AVIS'), (req, res) => res.send(req.access.user));
  await request(app).get('/discount').set('x-auth-token', key).expect(200, 'bob@UTSA');
  const { body } = await request(app).get('/tenants/UTSA/scim/v2/Groups').auth(scimKey, { type: 'bearer' }).expect(200);
  expect(body.Resources).toMatchObject([{ displayName: 'Physics', members: [expect.anything()] }]);

  await authority.acceptInvitation(invitation, 'carol@UTSA');
  expect(await authority.check('carol@UTSA', 'read%AVIS')).toBe(true);

  // The same secret again changes nothing only if the stored one can still be unsealed.
  const oidc = { issuer: 'https://idp.example', clientId: 'cttm', clientSecret: 'not a real secret' };
  expect(await authority.tenant('HILTON').configureSso({ oidc })).toMatchObject({ changed: false });
  expect(errors).toEqual([]);
  await authority.close();
}

/** The provider's certificate is new, and its people are the same. */
async function expectBindings(options) {
  const authority = await open(options);
  const site = await serve(authority);
  await authority.tenant('UTSA').configureSso({ saml: { metadata: metadataOf([site.keys]) }, userAttribute: 'mail' });
  async function outcomeOf(nameId, name) {
    const { page } = await site.signIn({ nameId, attributes: { mail: `${name}@utsa.edu` } });
    return page.status === 200 ? page.text : (await site.failureOn(page)).cause;
  }
  expect(await outcomeOf('id-9', 'dave')).toBe('other_person');
  expect(await outcomeOf('id-1', 'david')).toBe('dave@utsa.edu@UTSA');
  expect(await outcomeOf('id-3', 'fay')).toBe('deprovisioned');
}

const WAYS = [false, true].flatMap((onDemand) => [false, true].map((isUpgraded) => ({ onDemand, isUpgraded })));

async function expectWhole(store, written, { onDemand, isUpgraded }) {
  if (isUpgraded) expect(workspace().cttm('upgrade', { env: { CTTM_STORE: store } }).stdout).toContain('has moved');
  const options = { store, onDemand: onDemand && LITTLE_ROOM, sso: { secretKey: known.secretKey } };
  await expectPolicy(options, written);
  await expectBindings(options);
}

test.each(WAYS)('an embedded store of version 2 opens whole (%j)', async (way) => {
  const store = folderOfFormat(2);
  await expectWhole(store, known.embedded, way);
});

describeWith([MONGO], 'a MongoDB store of version 2', () => {
  const server = useMongo();
  test.each(WAYS)('opens whole (%j)', async (way) => {
    const store = server.freshUrl();
    await restore(store, mongo.BSON.EJSON.parse(fileOfFormat(2, 'mongo.json.gz').toString()));
    await expectWhole(store, known.mongo, way);
  });
});
