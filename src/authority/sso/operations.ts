import { MOST_DOMAINS } from '../../base/domains';
import { CttmError, quote } from '../../base/errors';
import { input, listUpTo, shapeOf, textUpTo, unread } from '../../base/inputs';
import { object, optional, text } from '../../base/shapes';
import { defined } from '../../base/values';
import { inOneStep } from '../../base/work';
import type { Committed } from '../../engine/requests';
import type { SsoOptions } from '../../federation/options';
import type { Sso } from '../../federation/settings';
import { serviceUrls } from '../../federation/urls';
import { existingTenant } from '../../policy/facts/view';
import { domainsOf } from '../../policy/rules/domains';
import { isScimOn } from '../../policy/rules/scim-keys';
import type { Preview } from '../../policy/shown/preview';
import { asText } from '../name-types';
import type { ActingTenant } from '../operations/acting';
import { operation } from '../operations/declare';
import { userName } from '../operations/fields';
import { changed, changedWith } from '../operations/outputs';
import { route, userRoute } from '../operations/routes';
import { baseUrlOf } from './address';
import { failureByReference } from './diagnostics';
import { diagnosticsOf, ssoUserOf } from './reports';
import { domainsChange, ssoChange, ssoOf, ssoRemoval, unbinding } from './settings';
import * as shapes from './shapes';
import { settingsOf, summaryOf } from './summary';
import { openTrial, resultOfTrial } from './trial';

/** The sign-in settings, without secrets. */
export const sso = operation({
  summary: 'The sign-in settings, without secrets',
  input: {},
  needs: 'tenant.read',
  output: shapes.ssoSummary,
  routes: {
    getSso: route({
      at: 'GET /tenants/:tenant/sso',
      summary: 'The sign-in settings, without secrets, and what to enter at the identity provider',
      takes: {},
      output: object({
        urls: optional(
          shapes.serviceAddresses,
          'What to enter at the provider. Absent if this process has no SSO router.',
        ),
        ...shapes.ssoSummary.fields,
        settings: optional(shapes.shownSettings, 'The body that sets these again. Absent if there are none.'),
      }),
      async call(_, { acting, run, tenant }) {
        const baseUrl = baseUrlOf(acting.engine);
        return { urls: baseUrl === undefined ? undefined : serviceUrls(baseUrl, tenant), ...(await run<object>({})) };
      },
    }),
  },
  async run(_, acting) {
    const [sso, domains, hasScim] = await acting.read((view, name, moment) =>
      inOneStep(() => [ssoOf(view, name), domainsOf(view, name), isScimOn(view, name, moment)] as const),
    );
    const { settings } = acting.engine;
    const summary = summaryOf(sso, settings.sso, settings.now(), hasScim);
    return defined({ domains: domains.length > 0 ? domains : undefined, ...summary });
  },
});

/** Sets the sign-in settings, or previews that, and tells what they were and became. */
async function configure(
  acting: ActingTenant,
  options: SsoOptions,
): Promise<{ result: Committed | Preview; warnings: string[]; before?: Sso; after: Sso }> {
  const { engine, tenant } = acting;
  if (acting.options.caller !== 'operator') await acting.requireMayChange();
  const { request, warnings } = await ssoChange(engine, acting.options, tenant, options);
  const seen: { before?: Sso; after?: Sso } = {};
  const result = await acting.change(request.action, function* (context) {
    seen.before = ssoOf(context.draft, tenant);
    yield* request.plan(context);
    seen.after = ssoOf(context.draft, tenant);
  });
  return { result, warnings: warnings(), before: seen.before, after: seen.after as Sso };
}

/**
 * Sets the tenant's identity provider and role rules, in place of any before. `warnings` says what may go wrong.
 * @example await utsa.configureSso({ saml: { metadata: await readFile('idp.xml') } });
 */
export const configureSso = operation({
  summary: 'Set the identity provider and the role rules, in place of any before',
  input: { options: unread<SsoOptions>() },
  args: ['options'],
  needs: 'tenant.manage',
  output: changedWith({
    warnings: shapes.warnings,
    /** In a preview: the settings as they are and as they would be, without secrets. */
    signIn: optional(shapes.signInChange, 'In a preview: the settings as they are and as they would be.'),
  }),
  routes: {
    configureSso: route({
      at: 'PUT /tenants/:tenant/sso',
      takes: shapes.ssoSettings,
      call: (options, { run }) => run({ options }),
    }),
  },
  async run({ options }, acting) {
    const { result, warnings, before, after } = await configure(acting, options);
    if (!acting.options.dryRun) return { ...result, warnings };
    const secretChanges = before?.settings.oidc?.sealedSecret !== after.settings.oidc?.sealedSecret;
    return { ...result, warnings, signIn: { before: settingsOf(before), after: settingsOf(after), secretChanges } };
  },
});

/** Starts a test of settings, which saves nothing. A person then opens the SSO router's `/:tenant/test?id=…`. */
export const testSso = operation({
  summary: 'Start a test of sign-in settings, which saves nothing. A person then opens its URL',
  input: { options: unread<SsoOptions>() },
  args: ['options'],
  needs: 'tenant.manage',
  output: object({ id: text }),
  routes: {
    testSso: route({
      at: 'POST /tenants/:tenant/sso/tests',
      takes: shapes.ssoSettings,
      output: object({ id: text, url: text }),
      creates: true,
      async call(options, { acting, run, tenant }) {
        const baseUrl = baseUrlOf(acting.engine);
        if (baseUrl === undefined) {
          throw new CttmError(
            'conflict',
            'This server has no sign-in pages to test with. Ask the operator to mount the SSO router.',
          );
        }
        const { id } = await run<{ id: string }>({ options });
        return { id, url: `${baseUrl}/${tenant}/test?id=${id}` };
      },
    }),
  },
  async run({ options }, acting) {
    if (acting.options.dryRun) throw new CttmError('invalid', 'A test changes nothing, and takes no dryRun.');
    const { after } = await configure(acting.with({ dryRun: true }), options);
    const tenant = await acting.read((view, name) => inOneStep(() => existingTenant(view, name)), 'tenant.manage');
    return { id: await openTrial(acting.engine, { tenant, sso: after }) };
  },
});

/** What has come of a test. */
export const ssoTest = operation({
  summary: 'What has come of a test of sign-in settings',
  input: { id: input(textUpTo(64), asText) },
  args: ['id'],
  needs: 'tenant.read',
  output: shapes.ssoTestResult,
  routes: { getSsoTest: 'GET /tenants/:tenant/sso/tests/:id' },
  run: async ({ id }, acting) => resultOfTrial(acting.engine, await acting.tenantFact(), id),
});

/** Stops new sign-ins. Users, memberships and sessions stay. */
export const removeSso = operation({
  summary: 'Stop new sign-ins. Users, memberships and sessions stay',
  input: {},
  needs: 'tenant.manage',
  output: changed,
  routes: { removeSso: 'DELETE /tenants/:tenant/sso' },
  run: (_, acting, name) => acting.change(name, ssoRemoval(acting.options, acting.tenant).plan),
});

/** The newest failed sign-ins, and the attributes of the last that succeeded. */
export const ssoDiagnostics = operation({
  summary: 'The newest failed sign-ins, and the attributes of the last that succeeded',
  input: {},
  needs: 'tenant.read',
  output: shapes.diagnostics,
  routes: { getSsoDiagnostics: 'GET /tenants/:tenant/sso/diagnostics' },
  run: async (_, acting) => diagnosticsOf(acting.engine, await acting.tenantFact()),
});

/** Whether a user is bound to a person at the provider, and whether its groups were left out. */
export const ssoUser = operation({
  summary: 'Whether a user is bound to a person at the provider, and whether its groups were left out',
  input: { user: userName },
  args: ['user'],
  needs: 'tenant.read',
  output: shapes.shownSsoUser,
  routes: { getSsoUser: userRoute('GET /tenants/:tenant/sso/users/:name', {}) },
  run: async ({ user }, acting) => ssoUserOf(acting.engine, await acting.tenantFact(), user),
});

/** Frees a user from the person at the provider. Whoever next signs in under its name gets it, with all that it holds. */
export const unbindUser = operation({
  summary: 'Let whoever next signs in under its name become this user',
  input: { user: userName },
  args: ['user'],
  needs: 'tenant.manage',
  output: changed,
  routes: { unbindUser: userRoute('DELETE /tenants/:tenant/sso/users/:name/binding', {}) },
  run: ({ user }, acting, name) => acting.change(name, unbinding(acting.options, acting.tenant, user).plan),
});

/** Sets the e-mail domains that lead to this tenant at the sign-in prompt. Only the operator may. */
export const confirmDomains = operation({
  summary: 'Set the e-mail domains that lead to the tenant, as the operator',
  input: { domains: unread<readonly string[]>(listUpTo(MOST_DOMAINS, text)) },
  args: ['domains'],
  needs: 'tenant.manage',
  output: changed,
  routes: { confirmDomains: 'PUT /tenants/:tenant/sso/domains' },
  run: ({ domains }, acting, name) => acting.change(name, domainsChange(acting.options, acting.tenant, domains).plan),
});

/** The cause of a failed sign-in, by the reference that the person was shown. */
export const ssoFailure = operation({
  summary: 'The cause of a failed sign-in, by the reference that the person was shown',
  input: { reference: input(shapeOf<string>({ type: 'string', examples: ['001-9F3C2B7A'] }), asText) },
  args: ['reference'],
  needs: 'tenant.read',
  output: shapes.shownFailure,
  routes: { getSsoFailure: 'GET /tenants/:tenant/sso/failures/:reference' },
  async run({ reference }, acting) {
    const found = await failureByReference(acting.engine, await acting.tenantFact(), reference);
    if (found) return found;
    throw new CttmError(
      'not_found',
      `No failure has the reference ${quote(reference)}. Check the spelling. Only the last week's are kept.`,
    );
  },
});
