import type { Work } from '../../../base/work';
import type { ScopeEntryFact } from '../../facts/facts';
import { findTrust, trustInWords } from '../../facts/trusts';
import { dropScopeEntry, updateTrust } from '../trusts';
import { cannot, requireNoNamesake, restored, type Undoing, type Undone } from './undoing';

export function* undoScopeEntry(undoing: Undoing, change: Undone<ScopeEntryFact>): Work<void> {
  const { context, tenant, since } = undoing;
  const { trustor, trustee, type, role } = change.fact;
  const ref = { trustor, trustee, type };
  const wanted = restored(undoing, change, {});
  if (wanted === change.now) return;
  requireNoNamesake(undoing, trustee, role);
  if (!wanted) return yield* dropScopeEntry(context, ref, role);
  // In a trust that was stated anew, it would escape the terms of the one that it went with.
  const ofTrust = since.effectOn({ kind: 'trust', ...ref });
  if (ofTrust && !ofTrust.after && findTrust(context.draft.base, ref)) {
    throw cannot(`${trustInWords(ref)} has been stated again since.`);
  }
  yield* updateTrust(context, tenant, { trustee, type, addToScope: [role] });
}
