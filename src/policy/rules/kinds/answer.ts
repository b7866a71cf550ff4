import type { Work } from '../../../base/work';
import type { AnswerFact, TrustRef } from '../../facts/facts';
import { answerTo, findTrust } from '../../facts/trusts';
import { existingTenant } from '../../facts/view';
import type { Context } from '../context';
import { answerTrust } from '../trusts';
import type { ListedRules } from './table';
import { cannot, requireNoNamesake, restored, type Undoing, type Undone } from './undoing';

function* undo(undoing: Undoing, change: Undone<AnswerFact>): Work<void> {
  const wanted = restored(undoing, change, { answer: 'answer' });
  if (wanted?.answer === change.now?.answer) return;
  if (!wanted) throw cannot('A first answer cannot be withdrawn. Accept or decline the trust instead.');
  requireNoNamesake(undoing, wanted.trustor);
  yield* answerTrust(undoing.context, undoing.tenant, {
    ...wanted,
    op: wanted.answer === 'accepted' ? 'accept' : 'decline',
  });
}

/** The operator may restore an answer that has outlived its trust. */
function* state(
  context: Context,
  trustee: string,
  { trustor, type, answer }: AnswerFact,
  byOperator: boolean,
): Work<TrustRef | undefined> {
  const { draft } = context;
  const ref = { trustor: draft.tenant(trustor)?.name ?? trustor, trustee, type };
  if (answerTo(draft, ref) === answer) return undefined;
  if (byOperator && existingTenant(draft, trustor).name !== trustee && !findTrust(draft, ref)) {
    draft.put({ kind: 'answer', ...ref, answer });
  } else {
    yield* answerTrust(context, trustee, { op: answer === 'accepted' ? 'accept' : 'decline', trustor, type });
  }
  return ref;
}

export const answer: ListedRules<AnswerFact> = {
  undo,
  state,
  // An answer stays, or a file that left out a decline would let the trust in.
  prune: () => undefined,
};
