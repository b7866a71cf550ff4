import { CttmError, quote } from '../../base/errors';
import { defined } from '../../base/values';
import { inOneStep } from '../../base/work';
import type { SsoOptions } from '../../federation/options';
import type { Sso } from '../../federation/settings';
import { readName } from '../../policy/facts/names';
import { existingTenant } from '../../policy/facts/view';
import { domainsOf } from '../../policy/rules/domains';
import { isScimOn } from '../../policy/rules/scim-keys';
import type { Preview } from '../../policy/shown/preview';
import { asText, type UserName } from '../name-types';
import type { ChangeRequest, Committed } from '../../engine/requests';
import { failureByReference, type ShownFailure } from '../sso/diagnostics';
import { diagnosticsOf, type SsoDiagnostics, type SsoUser, ssoUserOf } from '../sso/reports';
import { domainsChange, ssoChange, ssoOf, ssoRemoval, unbinding } from '../sso/settings';
import { settingsOf, type SsoSummary, summaryOf } from '../sso/summary';
import { openTrial, resultOfTrial, type SsoTestResult } from '../sso/trial';
import { Agent } from './acting';

type Settings = Pick<SsoSummary, 'settings' | 'provider'>;

/** In a preview: the settings as they are and as they would be, without secrets. */
export interface SignInChange {
  before: Settings;
  after: Settings;
  secretChanges: boolean;
}

export interface TenantSignIn<Result> {
  /**
   * Sets the tenant's identity provider and role rules, in place of any before. `warnings` says what may go wrong.
   * @example await utsa.configureSso({ saml: { metadata: await readFile('idp.xml') } });
   */
  configureSso(options: SsoOptions): Promise<Result & { warnings: string[]; signIn?: SignInChange }>;
  /** Starts a test of settings, which saves nothing. A person then opens the SSO router's `/:tenant/test?id=…`. */
  testSso(options: SsoOptions): Promise<{ id: string }>;
  /** What has come of a test. */
  ssoTest(id: string): Promise<SsoTestResult>;
  /** Stops new sign-ins. Users, memberships and sessions stay. */
  removeSso(): Promise<Result>;
  /** Frees a user from the person at the provider. Whoever next signs in under its name gets it, with all that it holds. */
  unbindUser<U extends string>(user: UserName<U>): Promise<Result>;
  /** Sets the e-mail domains that lead to this tenant at the sign-in prompt. Only the operator may. */
  confirmDomains(domains: readonly string[]): Promise<Result>;
  /** The sign-in settings, without secrets. */
  sso(): Promise<SsoSummary & { domains?: string[] }>;
  /** The newest failed sign-ins, and the attributes of the last that succeeded. */
  ssoDiagnostics(): Promise<SsoDiagnostics>;
  /** The cause of a failed sign-in, by the reference that the person was shown. */
  ssoFailure(reference: string): Promise<ShownFailure>;
  /** Whether a user is bound to a person at the provider, and whether its groups were left out. */
  ssoUser<U extends string>(user: UserName<U>): Promise<SsoUser>;
}

/** Sets the sign-in settings, or previews that, and tells what they were and became. */
async function configure(
  agent: Agent,
  options: SsoOptions,
): Promise<{ result: Committed | Preview; warnings: string[]; before?: Sso; after: Sso }> {
  const { engine, manner, tenant } = agent;
  if (manner.caller !== 'operator') await agent.requireMayChange();
  const { request, warnings } = await ssoChange(engine, manner, tenant, options);
  const seen: { before?: Sso; after?: Sso } = {};
  const result = await agent.change(request.action, function* (context) {
    seen.before = ssoOf(context.draft, tenant);
    yield* request.plan(context);
    seen.after = ssoOf(context.draft, tenant);
  });
  return { result, warnings: warnings(), before: seen.before, after: seen.after as Sso };
}

export function tenantSignIn(agent: Agent): TenantSignIn<Committed | Preview> {
  const { engine, manner } = agent;
  const make = ({ action, plan }: ChangeRequest): Promise<Committed | Preview> => agent.change(action, plan);
  return {
    async configureSso(options) {
      const { result, warnings, before, after } = await configure(agent, options);
      if (!manner.dryRun) return { ...result, warnings };
      const secretChanges = before?.settings.oidc?.sealedSecret !== after.settings.oidc?.sealedSecret;
      return { ...result, warnings, signIn: { before: settingsOf(before), after: settingsOf(after), secretChanges } };
    },
    async testSso(options) {
      if (manner.dryRun) throw new CttmError('invalid', 'A test changes nothing, and takes no dryRun.');
      const { after } = await configure(new Agent(engine, agent.tenant, { ...manner, dryRun: true }), options);
      const tenant = await agent.read((view, name) => inOneStep(() => existingTenant(view, name)), 'tenant.manage');
      return { id: await openTrial(engine, { tenant, sso: after }) };
    },
    ssoTest: async (id) => resultOfTrial(engine, await agent.tenantFact(), asText(id)),
    removeSso: async () => make(ssoRemoval(manner, agent.tenant)),
    unbindUser: async (user) => make(unbinding(manner, agent.tenant, user)),
    confirmDomains: async (domains) => make(domainsChange(manner, agent.tenant, domains)),
    async sso() {
      const [sso, domains, hasScim] = await agent.read((view, name, moment) =>
        inOneStep(() => [ssoOf(view, name), domainsOf(view, name), isScimOn(view, name, moment)] as const),
      );
      const summary = summaryOf(sso, engine.settings.sso, engine.settings.now(), hasScim);
      return defined({ domains: domains.length > 0 ? domains : undefined, ...summary });
    },
    ssoDiagnostics: async () => diagnosticsOf(engine, await agent.tenantFact()),
    async ssoFailure(reference) {
      const found = await failureByReference(engine, await agent.tenantFact(), asText(reference));
      if (found) return found;
      throw new CttmError(
        'not_found',
        `No failure has the reference ${quote(reference)}. Check the spelling. Only the last week's are kept.`,
      );
    },
    ssoUser: async (user) => ssoUserOf(engine, await agent.tenantFact(), readName(user, ['user'])),
  };
}
