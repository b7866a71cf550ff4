import { sameJson, someOf } from '../../../base/values';
import type { Work } from '../../../base/work';
import type { TrustFact, TrustRef } from '../../facts/facts';
import { findTrust } from '../../facts/trusts';
import { existingTenant } from '../../facts/view';
import { NO_CONDITION } from '../conditions';
import type { Context } from '../context';
import { warnOfWiderTrust } from '../restating';
import { removeTrust, stateTrust, type Unlisted } from '../trusts';
import type { ListedRules } from './table';
import { cannot, isNamesake, requireNoNamesake, restored, type Undoing, type Undone } from './undoing';
import { hasScopeEntries, scopeEntriesOf, withWholeScope } from '../../facts/scopes';

function* undo(undoing: Undoing, change: Undone<TrustFact>): Work<void> {
  const { context, tenant, leave } = undoing;
  const { trustee, type } = change.fact;
  const wanted = restored(undoing, change, {
    scope: 'scope',
    expiresAt: 'expiry',
    suspended: 'suspension',
    when: 'condition',
  });
  if (wanted === change.now) return;
  requireNoNamesake(undoing, trustee);
  for (const entry of wanted?.scope ? [] : scopeEntriesOf(context.draft, change.fact)) {
    if (!undoing.since.effectOn(entry)) throw cannot(`${entry.role} has been added to its scope since.`);
    yield;
  }
  if (!wanted) return yield* removeTrust(context, tenant, { trustee, type });
  const [scope, gone]: [string[], string[]] = [[], []];
  const isKept = wanted.scope === change.now?.scope;
  for (const name of wanted.scope ?? []) {
    (isKept || (context.draft.name(name) && !isNamesake(undoing, name)) ? scope : gone).push(name);
    yield;
  }
  const stated = { ...wanted, scope: wanted.scope && scope, when: wanted.when ?? NO_CONDITION };
  yield* stateTrust(context, tenant, stated, wanted.scope ? 'keep' : 'drop');
  if (gone.length > 0) leave(`Its scope no longer has ${someOf(gone)}, which went since.`);
}

function* state(
  context: Context,
  trustor: string,
  stated: TrustFact,
  _: boolean,
  unlisted: Unlisted,
): Work<TrustRef | undefined> {
  const { draft } = context;
  const ref = { trustor, trustee: existingTenant(draft, stated.trustee).name, type: stated.type };
  const spelt = new Set<string>();
  for (const name of stated.scope ?? []) {
    spelt.add(draft.name(name)?.name ?? name);
    yield;
  }
  const scope = stated.scope && [...spelt].sort();
  const { expiresAt, suspended, when } = stated;
  const old = findTrust(draft, ref);
  const whole = old && (unlisted === 'keep' ? old : yield* withWholeScope(draft, old));
  const asStated = whole && { ...whole, scope: whole.scope?.slice().sort() };
  if (sameJson(asStated, { kind: 'trust', ...ref, scope, expiresAt, suspended, when })) return undefined;
  yield* stateTrust(context, trustor, { ...stated, when: when ?? NO_CONDITION }, unlisted);
  // A file that says nothing of a suspension reads as one that says false.
  const terms = { when, suspended: suspended || undefined };
  if (old) warnOfWiderTrust(context, old, terms, 'To keep a term, state it in the file.');
  return ref;
}

/** Where a file leaves roles on a resource alone, a trust stays for just those. */
function* prune(context: Context, fact: TrustFact, unlisted: Unlisted): Work<void> {
  const { trustor, trustee, type } = fact;
  if (unlisted !== 'keep' || !hasScopeEntries(context.draft, fact))
    yield* removeTrust(context, trustor, { trustee, type });
  else if (fact.scope?.length) yield* stateTrust(context, trustor, { ...fact, scope: [] }, 'keep');
}

export const trust: ListedRules<TrustFact> = {
  undo,
  state,
  prune,
};
