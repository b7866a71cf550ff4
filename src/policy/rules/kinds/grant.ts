import type { Work } from '../../../base/work';
import type { GrantFact } from '../../facts/facts';
import { NO_CONDITION } from '../conditions';
import { grant, revoke } from '../grants';
import { cannot, NO_RESTRICTION, requireNoNamesake, restored, type Undoing, type Undone } from './undoing';

export function* undoGrant(undoing: Undoing, change: Undone<GrantFact>): Work<void> {
  const { context, tenant } = undoing;
  const { what, to } = change.fact;
  const wanted = restored(undoing, change, {
    expiresAt: 'expiry',
    when: 'condition',
    via: NO_RESTRICTION,
    byRule: NO_RESTRICTION,
  });
  if (wanted === change.now) return;
  if (!wanted) {
    requireNoNamesake(undoing, what, to);
    return revoke(context, tenant, { what, to });
  }
  if (wanted.byRule) throw cannot('A sign-in rule made this membership, and makes it again if it still applies.');
  yield* grant(context, tenant, { what, to, expiresAt: wanted.expiresAt, when: wanted.when ?? NO_CONDITION });
  const ref = { ...wanted, what: context.draft.name(what)?.name ?? what, to: context.draft.name(to)?.name ?? to };
  try {
    // Only now, so that it tells nothing of a partner's names where there is no trust.
    requireNoNamesake(undoing, what, to);
    // On another trust it would escape what has been set on its own.
    if (context.draft.find(ref)?.via === wanted.via) return;
    throw cannot(`It rested on the ${wanted.via} trust, and would now rest on another.`);
  } catch (error) {
    if (change.now) context.draft.put(change.now);
    else context.draft.delete(ref);
    throw error;
  }
}
