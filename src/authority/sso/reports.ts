import { CttmError, quote } from '../../base/errors';
import { defined } from '../../base/values';
import { bindingProviderOf } from '../../federation/stable-ids';
import type { TenantFact } from '../../policy/facts/facts';
import { sameName, tenantOf } from '../../policy/facts/names';
import { resourceOf } from '../../policy/facts/provisioned';
import { isBound } from '../../policy/rules/bindings';
import type { Engine } from '../../engine/engine';
import { lastSignIn, recentFailures } from './diagnostics';
import { overageOf, recentOverages } from './overages';
import { ssoOf } from './settings';
import type { TypeOf } from '../../base/shapes';
import type { diagnostics, shownSsoUser } from './shapes';

export type SsoDiagnostics = TypeOf<typeof diagnostics>;

export type SsoUser = TypeOf<typeof shownSsoUser>;

export async function diagnosticsOf(engine: Engine, tenant: TenantFact): Promise<SsoDiagnostics> {
  const overages = await recentOverages(engine, tenant);
  return defined({
    failures: await recentFailures(engine, tenant),
    lastSignIn: await lastSignIn(engine, tenant),
    overages: overages.length > 0 ? overages : undefined,
  });
}

/** What sign-in knows of one of a tenant's own users. Another tenant's looks like none. */
export async function ssoUserOf(engine: Engine, tenant: TenantFact, name: string): Promise<SsoUser> {
  const user = sameName(tenantOf(name), tenant.name) ? await engine.peek((view) => view.name(name)) : undefined;
  if (!user) throw new CttmError('not_found', `${tenant.name} has no user ${quote(name)}. Check the spelling.`);
  return defined({
    user: user.name,
    label: user.label,
    isBound: await engine.peek((view) => {
      const settings = ssoOf(view, tenant.name)?.settings;
      return settings !== undefined && isBound(view, user.name, bindingProviderOf(settings));
    }),
    suspendedBy: user.suspended,
    scimId: await engine.peek((view) => resourceOf(view, user.name)?.id),
    overageAt: await overageOf(engine, tenant, user),
  });
}
