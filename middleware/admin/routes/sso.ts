import { z } from 'zod';
import { domainsChange, ssoChange, ssoOf, ssoRemoval, unbinding } from '../../../src/authority/sso/settings';
import { failureByReference } from '../../../src/authority/sso/diagnostics';
import { diagnosticsOf, ssoUserOf } from '../../../src/authority/sso/reports';
import { summaryOf } from '../../../src/authority/sso/summary';
import { serviceUrls } from '../../../src/federation/urls';
import { CttmError, quote } from '../../../src/base/errors';
import type { TenantFact } from '../../../src/policy/facts/facts';
import { fullName } from '../../../src/policy/facts/names';
import { existingTenant } from '../../../src/policy/facts/view';
import { domainsOf } from '../../../src/policy/rules/domains';
import { inOneStep } from '../../../src/base/work';
import { baseUrlOf } from '../../sso/options';
import { type Call, type Route, route } from '../route';
import { changed, count, preview } from '../schemas/answers';
import { localNameOf } from '../schemas/fields';
import { diagnostics, domainsBody, failure, ssoBody, ssoSummary, ssoUser, warnings } from '../schemas/sso';

const path = '/tenants/:tenant/sso';

/** The very tenant whose records the caller may read, and not a namesake. */
const tenantOf = ({ read, tenant }: Call): Promise<TenantFact> =>
  read((view) => inOneStep(() => existingTenant(view, tenant)));

export const ssoRoutes: Route[] = [
  route({
    id: 'getSso',
    summary: 'The sign-in settings, without secrets, and what to enter at the identity provider',
    method: 'GET',
    path,
    response: ssoSummary,
    async handle({ engine, read, tenant }) {
      const [sso, domains] = await read((view) =>
        inOneStep(() => [ssoOf(view, tenant), domainsOf(view, tenant)] as const),
      );
      const baseUrl = baseUrlOf(engine);
      const urls = baseUrl === undefined ? undefined : serviceUrls(baseUrl, tenant);
      return {
        urls,
        domains: domains.length > 0 ? domains : undefined,
        ...summaryOf(sso, engine.settings.sso, engine.settings.now()),
      };
    },
  }),
  route({
    id: 'configureSso',
    summary: 'Set the identity provider and the role rules, in place of any before',
    method: 'PUT',
    path,
    body: ssoBody,
    response: z.union([z.strictObject({ revision: count, warnings }), preview.extend({ warnings })]),
    async handle({ engine, acting, tenant, body, change }) {
      const { request, warnings: warningsOf } = await ssoChange(engine, acting, tenant, body);
      return { ...(await change(request.action, request.plan)), warnings: warningsOf() };
    },
  }),
  route({
    id: 'removeSso',
    summary: 'Stop new sign-ins. Users, memberships and sessions stay',
    method: 'DELETE',
    path,
    response: changed,
    handle({ acting, tenant, change }) {
      const { action, plan } = ssoRemoval(acting, tenant);
      return change(action, plan);
    },
  }),
  route({
    id: 'getSsoDiagnostics',
    summary: 'The newest failed sign-ins, and the attributes of the last that succeeded',
    method: 'GET',
    path: `${path}/diagnostics`,
    response: diagnostics,
    handle: async (call) => diagnosticsOf(call.engine, await tenantOf(call)),
  }),
  route({
    id: 'getSsoUser',
    summary: 'Whether a user is bound to a person at the provider, and whether its groups were left out',
    method: 'GET',
    path: `${path}/users/:name`,
    params: { name: localNameOf('user') },
    response: ssoUser,
    handle: async (call) =>
      ssoUserOf(call.engine, await tenantOf(call), fullName('user', call.params.name, call.tenant)),
  }),
  route({
    id: 'unbindUser',
    summary: 'Let whoever next signs in under its name become this user',
    method: 'DELETE',
    path: `${path}/users/:name/binding`,
    params: { name: localNameOf('user') },
    response: changed,
    handle({ acting, tenant, params, change }) {
      const { action, plan } = unbinding(acting, tenant, fullName('user', params.name, tenant));
      return change(action, plan);
    },
  }),
  route({
    id: 'confirmDomains',
    summary: 'Set the e-mail domains that lead to the tenant, as the operator',
    method: 'PUT',
    path: `${path}/domains`,
    body: domainsBody,
    response: changed,
    handle({ acting, tenant, body, change }) {
      const { action, plan } = domainsChange(acting, tenant, body.domains);
      return change(action, plan);
    },
  }),
  route({
    id: 'getSsoFailure',
    summary: 'The cause of a failed sign-in, by the reference that the person was shown',
    method: 'GET',
    path: `${path}/failures/:reference`,
    params: { reference: z.string().meta({ examples: ['001-9F3C2B7A'] }) },
    response: failure,
    async handle(call) {
      const { reference } = call.params;
      const found = await failureByReference(call.engine, await tenantOf(call), reference);
      if (found) return found;
      throw new CttmError(
        'not_found',
        `No failure has the reference ${quote(reference)}. Check the spelling. Only the last week's are kept.`,
      );
    },
  }),
];
