// Sharing is the short way to a gamma trust with a scope.
import { CttmError } from '../../base/errors';
import type { Work } from '../../base/work';
import type { TrustFact } from '../facts/facts';
import { isOnResource, wholeOf } from '../facts/names';
import { scopeNames } from '../facts/scopes';
import { findTrust, isInScope, STATE_IN_WORDS, stateOf, trustInWords } from '../facts/trusts';
import { existingName, type View } from '../facts/view';
import type { Context } from './context';
import { requireOwnUnreserved } from './names';
import { dropScopeEntry, refTo, stateTrust, updateTrust } from './trusts';

export interface Share {
  role: string;
  with: string;
}

/** An empty name is no valid one, so it stands for any role of the partner. */
const wouldCover = (view: View, trust: TrustFact, role: string): boolean =>
  isInScope(view, trust, { what: role, to: `#${trust.trustee}` });

export function* share(context: Context, tenant: string, change: Share): Work<void> {
  const { draft, moment } = context;
  requireOwnUnreserved(tenant, change.role);
  const ref = refTo(draft, tenant, change.with, 'gamma');
  const role = existingName(draft, change.role).name;
  const old = findTrust(draft, ref);
  if (!old) yield* stateTrust(context, tenant, { ...ref, scope: [role] }, 'keep');
  else if (old.scope) yield* updateTrust(context, tenant, { ...ref, addToScope: [role] });
  else if (!wouldCover(draft, old, role)) {
    throw new CttmError(
      'conflict',
      `${trustInWords(ref)} has no scope, and so does not cover the catalog's ${wholeOf(role)}. First give it a scope that lists all that it is to cover.`,
      { reason: 'not_covered' },
    );
  }
  const state = stateOf(draft, findTrust(draft, ref) as TrustFact, moment);
  if (state !== 'live') {
    draft.warn(`${trustInWords(ref)} ${STATE_IN_WORDS[state]}, so ${ref.trustee} cannot use ${role} for now.`);
  }
}

export function* unshare(context: Context, tenant: string, change: Share): Work<void> {
  const { draft } = context;
  requireOwnUnreserved(tenant, change.role);
  const ref = refTo(draft, tenant, change.with, 'gamma');
  const [trust, role] = [findTrust(draft, ref), draft.name(change.role)?.name];
  if (!trust || role === undefined || !wouldCover(draft, trust, role)) {
    draft.hasMissedRemoval = true;
    return;
  }
  if (!trust.scope || (isOnResource(role) && scopeNames(draft, trust, wholeOf(role)))) {
    const cause = trust.scope
      ? `its scope names ${wholeOf(role)}. Unshare that`
      : 'it has no scope. Give it one that leaves the role out';
    throw new CttmError('conflict', `${trustInWords(ref)} would still cover ${role}, because ${cause}.`, {
      reason: 'still_covered',
    });
  }
  if (isOnResource(role)) yield* dropScopeEntry(context, ref, role);
  else yield* updateTrust(context, tenant, { ...ref, removeFromScope: [role] });
}
