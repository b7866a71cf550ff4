import { located } from '../../base/source-positions';
import { sameJson } from '../../base/values';
import type { Fetched } from '../../federation/options';
import type { Caller } from '../../policy/decisions/callers';
import { sameName } from '../../policy/facts/names';
import { removeSso } from '../../policy/rules/sso';
import type { Statement } from '../../policy/rules/statement';
import type { ApplyOptions } from '../../policy/rules/statements';
import type { Engine } from '../../engine/engine';
import { metadataFor, ssoOf, ssoOptionsOf, ssoStep } from '../sso/settings';

/** The metadata that a file names by URL, by the settings that name it. Rules do no I/O, so it is fetched before. */
export type StatedMetadata = Map<object, Fetched | undefined>;

const isStored = async (engine: Engine, tenant: string, settings: object): Promise<boolean> => {
  const stored = await engine.peek((view) => ssoOf(view, tenant));
  return sameJson(stored && ssoOptionsOf(stored), settings);
};

/** A tenant's file is refused if it has other tenants' parts, so nothing is fetched for those. */
export async function fetchStatedMetadata(
  engine: Engine,
  { parts }: Statement,
  { as, fileName }: { as?: string; fileName?: string },
): Promise<StatedMetadata> {
  const fetched: StatedMetadata = new Map();
  for (const { tenant, sso } of parts) {
    if (!sso || !sameName(as ?? tenant, tenant)) continue;
    try {
      fetched.set(sso.settings, await metadataFor(engine, tenant, sso.settings, { prefersStored: true }));
    } catch (error) {
      if (!(await isStored(engine, tenant, sso.settings))) throw located(error, { file: fileName, line: sso.line });
    }
  }
  return fetched;
}

/** Settings that are already as stated are left alone, and so need neither the operator's hosts nor a full key. */
export function ssoStater(
  engine: Engine,
  caller: Caller | 'operator',
  metadata: StatedMetadata,
  notes: string[] = [],
): ApplyOptions['stateSso'] {
  return function* (context, tenant, settings) {
    const stored = ssoOf(context.draft, tenant);
    if (sameJson(stored && ssoOptionsOf(stored), settings)) return;
    if (!settings) return removeSso(context, tenant, caller);
    const sso = yield* ssoStep(engine.settings.sso, caller, tenant, settings, metadata.get(settings))(context);
    const { oidc } = sso.settings;
    if (oidc && !oidc.sealedSecret && !sameJson(oidc, stored?.settings.oidc)) {
      notes.push(
        `${tenant} has no client secret for ${oidc.issuer}. If it needs one, set it in the console or with configureSso.`,
      );
    }
  };
}
