// The stores in 1/ were written in format version 1. Every later version must open them whole, so
// never write them again: a new format gets a folder of its own.

import { adminRouter, createGuard } from 'cttm/express';
import express from 'express';
import { mongo } from 'mongoose';
import request from 'supertest';
import { workspace } from '../cli/run';
import { open } from '../support/example';
import { MONGO, restore, useMongo } from '../support/mongo';
import { describeWith } from '../support/programs';
import { fileOfFormat, folderOfFormat } from '../support/released-stores';
import policy from './1/policy.json';
import secrets from './1/secrets.json';

const DECISIONS = [
  ['2030-01-01', 'bob@UTSA', 'discount%AVIS', true],
  ['2030-01-01', 'bob@UTSA', 'library%UTSA', true],
  ['2030-01-01', 'bob@UTSA', 'pool%HILTON', false], // HILTON's own trust in UTSA is suspended,
  ['2030-01-01', 'bob@UTSA', 'spa%HILTON', false], // and so is the grant that rests on it.
  ['2030-01-01', 'carol@utsa.edu@UTSA', 'library%UTSA', false], // Revoked.
  ['2030-01-01', 'ann@AVIS', 'pool%HILTON', true],
  ['2030-01-01', 'ann@AVIS', 'tenant.manage%AVIS', true],
  ['2030-01-01', 'ann@AVIS', 'refund%AVIS', true],
  ['2030-06-01', 'ann@AVIS', 'refund%AVIS', false], // The grant has expired.
  ['2031-01-01', 'bob@UTSA', 'discount%AVIS', false], // The trust has expired.
];

async function expectWhole(store: string, key: string, isUpgraded: boolean) {
  if (isUpgraded) expect(workspace().cttm('upgrade', { env: { CTTM_STORE: store } }).stdout).toContain('has moved');
  expect(JSON.parse(workspace().cttm('export --json', { env: { CTTM_STORE: store } }).stdout)).toEqual(policy);

  let time = 0;
  const authority = await open({ store, now: () => time, sso: { secretKey: secrets.secretKey } });
  for (const [day, user, permission, allowed] of DECISIONS) {
    time = Date.parse(day);
    expect([day, user, permission, await authority.check(user, permission)]).toEqual([day, user, permission, allowed]);
  }

  time = Date.parse('2030-01-01');
  const app = express().use(adminRouter(authority, { user: () => 'ann@AVIS' }));
  app.get('/may', createGuard(authority).identify(), async (req, res) =>
    res.json([await req.access.can('discount%AVIS'), await req.access.can('library%UTSA')]),
  );
  await request(app).get('/may').set('x-auth-token', key).expect(200, [true, false]);
  const { body: trail } = await request(app).get('/tenants/AVIS/audit').expect(200);
  expect([trail.items[0].action, trail.items.at(-1).action]).toEqual(['deleteTenant', 'createTenant']);

  // The same secret again changes nothing only if the stored one can still be unsealed.
  const utsa = authority.tenant('UTSA');
  const { revision } = await utsa.apply([]);
  const oidc = { issuer: 'https://idp.example', clientId: 'cttm', clientSecret: 'not a real secret' };
  const roleRules = [{ attribute: 'groups', equals: ['students'], role: 'student#UTSA' }];
  expect(await utsa.configureSso({ oidc, roleRules })).toMatchObject({ revision });

  await authority.tenant('HILTON').trust('UTSA', 'alpha');
  expect(await authority.check('bob@UTSA', 'spa%HILTON')).toBe(true);
}

test.each([false, true])('an embedded store of version 1 opens whole (upgraded: %s)', async (isUpgraded) => {
  const store = folderOfFormat(1);
  await expectWhole(store, secrets.keys.embedded, isUpgraded);
});

describeWith([MONGO], 'a MongoDB store of version 1', () => {
  const server = useMongo();
  test.each([false, true])('opens whole (upgraded: %s)', async (isUpgraded) => {
    const store = server.freshUrl();
    await restore(store, mongo.BSON.EJSON.parse(fileOfFormat(1, 'mongo.json.gz').toString()));
    await expectWhole(store, secrets.keys.mongo, isUpgraded);
  });
});
