import { CttmError, quote } from '../../base/errors';
import { defined } from '../../base/values';
import { inOneStep } from '../../base/work';
import type { SsoOptions } from '../../federation/options';
import { readName } from '../../policy/facts/names';
import { domainsOf } from '../../policy/rules/domains';
import { isScimOn } from '../../policy/rules/scim-keys';
import type { Preview } from '../../policy/shown/preview';
import { asText, type UserName } from '../name-types';
import type { ChangeRequest, Committed } from '../requests';
import { failureByReference, type ShownFailure } from '../sso/diagnostics';
import { diagnosticsOf, type SsoDiagnostics, type SsoUser, ssoUserOf } from '../sso/reports';
import { domainsChange, ssoChange, ssoOf, ssoRemoval, unbinding } from '../sso/settings';
import { type SsoSummary, summaryOf } from '../sso/summary';
import type { Agent } from './acting';

export interface TenantSignIn<Result> {
  /**
   * Sets the tenant's identity provider and role rules, in place of any before. `warnings` says what may go wrong.
   * @example await utsa.configureSso({ saml: { metadata: await readFile('idp.xml') } });
   */
  configureSso(options: SsoOptions): Promise<Result & { warnings: string[] }>;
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

export function tenantSignIn(agent: Agent): TenantSignIn<Committed | Preview> {
  const { engine, manner } = agent;
  const make = ({ action, plan }: ChangeRequest): Promise<Committed | Preview> => agent.change(action, plan);
  return {
    async configureSso(options) {
      if (manner.caller !== 'operator') await agent.requireMayChange();
      const { request, warnings } = await ssoChange(engine, manner, agent.tenant, options);
      return { ...(await make(request)), warnings: warnings() };
    },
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
