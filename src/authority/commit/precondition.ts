import { Draft } from '../../policy/facts/draft';
import type { Entry } from '../../policy/facts/entries';
import { CttmError } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { type Outcome, sameOutcome } from '../../policy/decisions/outcomes';
import type { View } from '../../policy/facts/view';
import type { Store } from '../../stores/store';
import type { Pacer } from '../pacer';
import { ReadSet } from '../read-set';
import { type ChangeRequest, type Occasion, outcomeOf } from '../requests';
import { fromStore } from '../unavailable';

/** The policy as it is now: the log up to `head`, and the entries about to be appended with the request. */
export interface Present {
  view: View;
  store: Store;
  head: number;
  pending: readonly Pick<Entry, 'effects'>[];
}

/** The entries since a revision that touch what was read, newest first. */
async function entriesSince({ store, head }: Present, after: number, reads: ReadSet): Promise<Entry[]> {
  const tenants = reads.tenants.has('*') ? undefined : [...reads.tenants, '*'];
  const entries: Entry[] = [];
  for (;;) {
    const before = entries.at(-1)?.revision ?? head + 1;
    const page = await fromStore(() => store.history({ tenants, after, before, limit: 1_000 }));
    if (page.length === 0) return entries;
    if (entries.push(...page) > LIMITS.changesSinceRevision) {
      throw new CttmError(
        'conflict',
        `Too much has changed since revision ${after}. Look again, and name the new revision.`,
      );
    }
  }
}

/**
 * Refuses a request unless it does just what it would have done at its `ifRevision`: the same
 * effects, and the same users gaining and losing the same permissions. The past is rebuilt only
 * for the tenants that the request reads.
 */
export async function requireSameAsThen(
  request: ChangeRequest,
  present: Present,
  occasion: Occasion,
  pacer: Pacer,
): Promise<void> {
  const { ifRevision } = request;
  if (ifRevision === undefined) return;
  // Nothing has changed, so there is nothing to compare. Reading all tenants makes any change that wins a race count.
  if (ifRevision === present.head && present.pending.length === 0) return void present.view.tenants();
  if (ifRevision > present.head) {
    throw new CttmError('conflict', `There is no revision ${ifRevision}. Name one that a read or a change gave.`);
  }
  const reads = new ReadSet();
  const attempt = (view: View): Promise<Outcome | CttmError> =>
    pacer.run(outcomeOf(request, reads.over(view), occasion)).catch((error: unknown) => {
      if (error instanceof CttmError) return error;
      throw error;
    });

  const now = await attempt(present.view);
  let then = now;
  for (let rebuilt = -1; rebuilt < reads.tenants.size;) {
    rebuilt = reads.tenants.size;
    const since = [...present.pending.toReversed(), ...(await entriesSince(present, ifRevision, reads))];
    if (since.length === 0) break;
    const past = new Draft(present.view);
    for (const { effects } of since) await pacer.run(past.replay(effects, 'before'));
    then = await attempt(past);
  }

  if (now instanceof CttmError && then instanceof CttmError) throw now;
  if (now instanceof CttmError || then instanceof CttmError || !(await pacer.run(sameOutcome(now, then)))) {
    throw new CttmError(
      'conflict',
      `This would no longer do what it would have done at revision ${ifRevision}. Look again, and name the new revision.`,
    );
  }
}
