import { showTime } from '../../base/values';
import type { TenantFact } from '../../policy/facts/facts';
import { NO_SUCH_ATTRIBUTE, type Omission } from '../../scim/omissions';
import type { Engine } from '../../engine/engine';
import { withoutSecrets } from '../secrets';
import { keyOf, recordsOf } from '../sso/records';

// What was left out of a tenant's SCIM requests lately, for its admin. It is one record, and no part of the policy.

const KEPT_MS = 30 * 24 * 3_600_000;
const MOST_KEPT = 100;
/** An import may have the same omission in every request, and must not write it each time. */
const NOTED_AGAIN_AFTER_MS = 60_000;

/** A part of a SCIM request that could not be kept. The rest of the request was applied. */
export interface ScimOmission extends Omission {
  at: string;
  /** The user, or the group's role. For an attribute that many have, it is one of them. */
  name: string;
}

/** The last write under way to each record, so that requests at once do not overwrite each other's notes. */
const writes = new Map<string, Promise<void>>();

const recordKeyOf = (tenant: TenantFact): string => keyOf(tenant, 'scimOmissions');

/** An attribute that every user has takes one place. */
const identityOf = ({ name, what, reason }: ScimOmission): string =>
  JSON.stringify([reason === NO_SUCH_ATTRIBUTE ? '' : name, what, reason]);

const ageOf = (engine: Engine, { at }: ScimOmission): number => engine.settings.now() - Date.parse(at);

/** The newest first. */
export async function recentOmissions(engine: Engine, tenant: TenantFact): Promise<ScimOmission[]> {
  const kept = (await recordsOf(engine).get<ScimOmission[]>(recordKeyOf(tenant))) ?? [];
  return kept.filter((each) => ageOf(engine, each) < KEPT_MS);
}

async function merge(engine: Engine, tenant: TenantFact, added: ScimOmission[]): Promise<void> {
  const kept = await recentOmissions(engine, tenant);
  const justNoted = new Set(kept.filter((each) => ageOf(engine, each) < NOTED_AGAIN_AFTER_MS).map(identityOf));
  if (added.every((each) => justNoted.has(identityOf(each)))) return;
  const merged = new Map<string, ScimOmission>();
  for (const each of [...added, ...kept]) if (!merged.has(identityOf(each))) merged.set(identityOf(each), each);
  await recordsOf(engine).set(recordKeyOf(tenant), [...merged.values()].slice(0, MOST_KEPT), KEPT_MS);
}

/** It never fails: the change is made by now, and the provider must hear so. */
export async function noteOmissions(
  engine: Engine,
  tenant: TenantFact,
  name: string,
  omissions: Omission[],
): Promise<void> {
  if (omissions.length === 0) return;
  const at = showTime(engine.settings.now()) as string;
  const added = omissions.map(({ what, reason }) => ({
    at,
    name,
    what: withoutSecrets(what),
    reason: withoutSecrets(reason),
  }));
  const key = recordKeyOf(tenant);
  const write = Promise.resolve(writes.get(key))
    .then(() => merge(engine, tenant, added))
    .catch(engine.events.report);
  writes.set(key, write);
  await write;
  if (writes.get(key) === write) writes.delete(key);
}
