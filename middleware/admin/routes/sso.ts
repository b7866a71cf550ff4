import { z } from 'zod';
import { CttmError } from '../../../src/base/errors';
import { serviceUrls } from '../../../src/federation/urls';
import type { SsoOptions } from '../../../src/index';
import { fullName } from '../../../src/policy/facts/names';
import { baseUrlOf } from '../../../src/authority/sso/address';
import { type Route, route } from '../route';
import { changed, committed, preview } from '../schemas/answers';
import { localNameOf } from '../schemas/fields';
import {
  diagnostics,
  domainsBody,
  failure,
  signInChange,
  ssoBody,
  ssoSummary,
  ssoUser,
  testResult,
  warnings,
} from '../schemas/sso';

const path = '/tenants/:tenant/sso';

export const ssoRoutes: Route[] = [
  route({
    id: 'getSso',
    summary: 'The sign-in settings, without secrets, and what to enter at the identity provider',
    method: 'GET',
    path,
    response: ssoSummary,
    async handle({ engine, tenant, name }) {
      const baseUrl = baseUrlOf(engine);
      return { urls: baseUrl === undefined ? undefined : serviceUrls(baseUrl, name), ...(await tenant.sso()) };
    },
  }),
  route({
    id: 'configureSso',
    summary: 'Set the identity provider and the role rules, in place of any before',
    method: 'PUT',
    path,
    body: ssoBody,
    response: z.union([
      z.strictObject({ ...committed.shape, warnings }),
      preview.extend({ warnings, signIn: signInChange }),
    ]),
    handle: ({ tenant, body }) => tenant.configureSso(body as SsoOptions),
  }),
  route({
    id: 'testSso',
    summary: 'Start a test of sign-in settings, which saves nothing. A person then opens its URL',
    method: 'POST',
    path: `${path}/tests`,
    body: ssoBody,
    response: z.strictObject({ id: z.string(), url: z.string() }),
    creates: true,
    async handle({ engine, tenant, name, body }) {
      const baseUrl = baseUrlOf(engine);
      if (baseUrl === undefined)
        throw new CttmError(
          'conflict',
          'This server has no sign-in pages to test with. Ask the operator to mount the SSO router.',
        );
      const { id } = await tenant.testSso(body as SsoOptions);
      return { id, url: `${baseUrl}/${name}/test?id=${id}` };
    },
  }),
  route({
    id: 'getSsoTest',
    summary: 'What has come of a test of sign-in settings',
    method: 'GET',
    path: `${path}/tests/:id`,
    params: { id: z.string().max(64) },
    response: testResult,
    handle: ({ tenant, params }) => tenant.ssoTest(params.id),
  }),
  route({
    id: 'removeSso',
    summary: 'Stop new sign-ins. Users, memberships and sessions stay',
    method: 'DELETE',
    path,
    response: changed,
    handle: ({ tenant }) => tenant.removeSso(),
  }),
  route({
    id: 'getSsoDiagnostics',
    summary: 'The newest failed sign-ins, and the attributes of the last that succeeded',
    method: 'GET',
    path: `${path}/diagnostics`,
    response: diagnostics,
    handle: ({ tenant }) => tenant.ssoDiagnostics(),
  }),
  route({
    id: 'getSsoUser',
    summary: 'Whether a user is bound to a person at the provider, and whether its groups were left out',
    method: 'GET',
    path: `${path}/users/:name`,
    params: { name: localNameOf('user') },
    response: ssoUser,
    handle: ({ tenant, name, params }) => tenant.ssoUser(fullName('user', params.name, name)),
  }),
  route({
    id: 'unbindUser',
    summary: 'Let whoever next signs in under its name become this user',
    method: 'DELETE',
    path: `${path}/users/:name/binding`,
    params: { name: localNameOf('user') },
    response: changed,
    handle: ({ tenant, name, params }) => tenant.unbindUser(fullName('user', params.name, name)),
  }),
  route({
    id: 'confirmDomains',
    summary: 'Set the e-mail domains that lead to the tenant, as the operator',
    method: 'PUT',
    path: `${path}/domains`,
    body: domainsBody,
    response: changed,
    handle: ({ tenant, body }) => tenant.confirmDomains(body.domains),
  }),
  route({
    id: 'getSsoFailure',
    summary: 'The cause of a failed sign-in, by the reference that the person was shown',
    method: 'GET',
    path: `${path}/failures/:reference`,
    params: { reference: z.string().meta({ examples: ['001-9F3C2B7A'] }) },
    response: failure,
    handle: ({ tenant, params }) => tenant.ssoFailure(params.reference),
  }),
];
