import { CttmError } from '../../base/errors';
import { sameJson } from '../../base/values';
import { inOneStep, type Work } from '../../base/work';
import { SignInFailure } from '../../federation/failure';
import { fetchMetadata } from '../../federation/saml/fetch-metadata';
import type { SamlSettings } from '../../federation/settings';
import { digestOf } from '../../federation/text';
import type { Context } from '../../policy/rules/context';
import type { Engine } from '../../engine/engine';
import { AS_OPERATOR } from '../../engine/requests';
import { recordFailure } from './diagnostics';
import type { Realm } from './pending';
import { keyOf, recordsOf } from './records';
import { ssoOf } from './settings';

// Metadata is fetched when a sign-in needs it, and not by a timer. So an idle tenant costs nothing,
// and a slow provider delays only its own people.

/** All processes together fetch at most once in each such period. Anyone can send a bad signature. */
const PERIODS_MS = { routine: 3_600_000, badSignature: 30_000 };

export type RefreshReason = keyof typeof PERIODS_MS;

const underWay = new WeakMap<SamlSettings, Promise<void>>();

async function store(engine: Engine, tenant: string, before: SamlSettings, saml: SamlSettings): Promise<void> {
  function replace({ draft }: Context): void {
    const sso = ssoOf(draft, tenant);
    // An admin may have chosen another provider during the fetch.
    if (sso && sameJson(sso.settings.saml, before)) draft.put({ ...sso, settings: { ...sso.settings, saml } });
  }
  const plan = (context: Context): Work<void> => inOneStep(() => replace(context));
  await engine.commit({ ...AS_OPERATOR, action: 'refreshMetadata', tenant, plan });
}

async function refresh(engine: Engine, { tenant }: Realm, before: SamlSettings, url: string): Promise<void> {
  // The entity id is pinned, so that a URL can never bring in another provider.
  const provider = await fetchMetadata(url, before.entityId, engine.settings.sso).catch(async (error: unknown) => {
    if (!(error instanceof CttmError)) throw error;
    const message = `The metadata was not refreshed, and the last good copy stays in use. ${error.message}`;
    await recordFailure(engine, tenant, new SignInFailure('metadata', message));
  });
  const after = provider && { ...provider, allowUnsolicited: before.allowUnsolicited, metadataUrl: url };
  if (after && !sameJson(after, before)) await store(engine, tenant.name, before, after);
}

/** Fetches metadata that was given by URL, if that is due, and stores what has changed. */
export async function refreshMetadata(engine: Engine, realm: Realm, reason: RefreshReason): Promise<void> {
  const { saml } = realm.sso.settings;
  if (!saml?.metadataUrl) return;
  const periodMs = PERIODS_MS[reason];
  const period = Math.floor(engine.settings.now() / periodMs);
  const key = keyOf(realm.tenant, 'refresh', reason, period, digestOf(saml.metadataUrl));
  if ((await recordsOf(engine).add(key, 1, periodMs)) && !underWay.has(saml)) {
    underWay.set(
      saml,
      refresh(engine, realm, saml, saml.metadataUrl).finally(() => underWay.delete(saml)),
    );
  }
  await underWay.get(saml);
}
