import { isReserved, sameName, tenantOf, wholeOf } from '../facts/names';
import type { Work } from '../../base/work';
import type { Context } from './context';
import { findGrant, grant } from './grants';
import { createName } from './names';
import { warnOfWiderGrant } from './restating';
import { updateUser } from './users';

/** A row of a table. */
export interface Pair {
  /** None in a list of users alone. */
  what?: string;
  to: string;
  row: number;
  /** For a user who has none yet. */
  label?: string;
  /** The tenant that grants, where one file holds several. */
  issuer?: string;
}

/**
 * Grants as a tenant, and creates those of its own names that are missing. A table says nothing of
 * time or conditions, so a grant that exists keeps them. Gives its expiry.
 */
export function* grantPair(context: Context, tenant: string, { what, to, label }: Pair): Work<number | undefined> {
  const { draft } = context;
  const isLabelled = label !== undefined && sameName(tenantOf(to), tenant) && !draft.name(to)?.label;
  if (what === undefined || isLabelled) createName(context, tenant, to);
  if (isLabelled) updateUser(context, tenant, { user: to, label });
  if (what === undefined) return undefined;
  const old = findGrant(draft, tenant, { what, to });
  if (old && !old.byRule) return old.expiresAt;
  for (const name of [to, wholeOf(what)]) {
    if (sameName(tenantOf(name), tenant) && !(isReserved(name) && draft.name(name))) createName(context, tenant, name);
  }
  yield* grant(context, tenant, { what, to, expiresAt: old?.expiresAt });
  warnOfWiderGrant(context, tenant, old, { what, to });
  return old?.expiresAt;
}
