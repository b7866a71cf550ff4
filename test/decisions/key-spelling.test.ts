import { decisionRouter } from 'cttm/express';
import express from 'express';
import supertest from 'supertest';
import { openExample } from '../support/example';

test.each([
  ['AVIS', 'Bob', true],
  ['avis', 'Bob', true],
  ['AVIS', 'bob', true],
  ['AVIS', 'ann', false],
])('with cttmKeyId, the key of Bob@AVIS at %s for the id %s gives %s', async (tenant, id, decision) => {
  const { authority, avis } = await openExample();
  await avis.create('Bob@AVIS');
  for (const to of ['Bob@AVIS', 'ann@AVIS']) await avis.grant('discount%AVIS', { to });
  const [{ key }, { id: cttmKeyId }] = [await avis.issueKey('ann@AVIS'), await avis.issueKey('Bob@AVIS')];
  await supertest(express().use(decisionRouter(authority)))
    .post(`/tenants/${tenant}/access/v1/evaluation`)
    .auth(key, { type: 'bearer' })
    .send({
      subject: { type: 'user', id, properties: { cttmKeyId } },
      action: { name: 'discount' },
      resource: { type: 'tenant', id: tenant },
    })
    .expect(200, { decision });
});
