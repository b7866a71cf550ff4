import type { Caller } from '../policy/decisions/callers';
import { removeSso } from '../policy/rules/sso';
import type { Manner } from '../policy/rules/statements';
import { sameJson } from '../base/values';
import { inOneStep } from '../base/work';
import type { Engine } from './engine';
import { ssoOf, ssoOptionsOf, ssoStep } from './sso/settings';

/** Settings that are already as stated are left alone, and so need neither the operator's hosts nor a full key. */
export function ssoStater(engine: Engine, caller: Caller | 'operator', notes: string[] = []): Manner['stateSso'] {
  return (context, tenant, settings) =>
    inOneStep(() => {
      const stored = ssoOf(context.draft, tenant);
      if (sameJson(stored && ssoOptionsOf(stored), settings)) return;
      if (!settings) return removeSso(context, tenant, caller);
      const sso = ssoStep(engine.settings.sso, caller, tenant, settings)(context);
      const { oidc } = sso.settings;
      if (oidc && !oidc.sealedSecret && !sameJson(oidc, stored?.settings.oidc)) {
        notes.push(
          `${tenant} has no client secret for ${oidc.issuer}. If it needs one, set it in the console or with configureSso.`,
        );
      }
    });
}
