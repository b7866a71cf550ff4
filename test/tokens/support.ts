import type { Authority, AuthorityOptions } from 'cttm';
import { adminRouter, decisionRouter, keystoneRouter } from 'cttm/express';
import express from 'express';
import request from 'supertest';
import { appKey, OPERATOR_KEY } from '../decisions/support';
import { openExample } from '../support/example';
import { listen } from '../support/listen';

const roles = ['member', 'reader'];

export const byPassword = (password: string, project?: string, user: object = { id: 'bob@UTSA' }) => ({
  auth: {
    identity: { methods: ['password'], password: { user: { ...user, password } } },
    scope: project && { project: { id: project } },
  },
});

/** Keystone's routes, forward auth and the admin API on one authority. */
export async function serveTokens(authority: Authority) {
  const operatorKey = OPERATOR_KEY;
  const app = express()
    .use(keystoneRouter(authority, { roles, operatorKey, serviceTenant: 'cloud' }))
    .use(decisionRouter(authority, { roles, operatorKey }))
    .use(adminRouter(authority, { operatorKey }));
  const url = await listen(app);
  const issue = (body: object) => request(url).post('/v3/auth/tokens').send(body);
  const about =
    (method: 'get' | 'delete') =>
    (token: string, asker: string = operatorKey) =>
      request(url)[method]('/v3/auth/tokens').set({ 'X-Auth-Token': asker, 'X-Subject-Token': token });
  return {
    url,
    issue,
    tokenFor: async (...asked: Parameters<typeof byPassword>) =>
      (await issue(byPassword(...asked)).expect(201)).headers['x-subject-token'] as string,
    validate: about('get'),
    revoke: about('delete'),
    forward: (credential: string, path = 'AVIS/auth/discount') =>
      request(url).get(`/tenants/${path}`).auth(credential, { type: 'bearer' }),
  };
}

/** The example in a cloud. UTSA's students are members at UTSA, and by a trust at AVIS. Hal is one at HILTON. */
export async function openCloud(options?: AuthorityOptions) {
  const example = await openExample(options);
  const { authority, avis, utsa } = example;
  await authority.defineCatalog({ roles: { reader: {}, member: { inherits: ['reader'] } } });
  const [hilton, cloud] = [await authority.createTenant('HILTON'), await authority.createTenant('cloud')];
  await hilton.create('hal@HILTON');
  await hilton.grant('member#HILTON', { to: 'hal@HILTON' });
  await utsa.grant('member#UTSA', { to: 'student#UTSA' });
  await avis.grant('member#AVIS', { to: 'customer#AVIS' });
  await example.shareDiscount();
  const [bob, serviceKey] = [await utsa.issueKey('bob@UTSA'), (await appKey(cloud)).key];
  return { ...example, ...(await serveTokens(authority)), hilton, bob, serviceKey };
}
