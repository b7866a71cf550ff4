// What must always hold:
// - Judging writes only to drafts. The policy changes when the entries come back from the log, never here.
// - Each change of a group is judged on top of the entries before it, so the group does what they would do one by one.
// - The verdicts are for the first changes, in order. Only the last of them may be unsettled.
// - Entries get their revisions last, in `placeAfter`. A lost race can move them later in the log, so a
//   revision that the rules wrote into a fact, such as `born`, may be lower than the entry's own.

import { randomUUID } from 'node:crypto';
import { Moment } from '../../base/moment';
import { defined } from '../../base/values';
import { Draft } from '../../policy/facts/draft';
import { type Entry, type Position, tenantsTouchedBy } from '../../policy/facts/entries';
import type { View } from '../../policy/facts/view';
import { costOf, costsMore } from '../../policy/facts/weight';
import type { Store } from '../../stores/store';
import type { Budget } from '../work/budget';
import { Pacer } from '../work/pacer';
import { type ChangeRequest, requireMayChange, tryOut } from '../requests';
import { URGENT } from '../work/scheduler';
import type { Watch } from '../watches/watch';
import { type RecentPreviews, requireSameAsThen } from './precondition';

/** A group ends once it has this many effects, so that a store never gets many large entries at once. */
const GROUP_EFFECTS = 2_000;
const GROUP_MS = 25;
/** A change that takes more is long. The time is generous, so that a busy machine does not reorder small changes. */
const QUICK = { steps: 20_000, ms: 250 };

export interface JudgingTools {
  store: Store;
  clock: () => number;
  previews: RecentPreviews;
}

/** A request that waits to be committed. */
export interface PendingChange {
  request: ChangeRequest;
  budget: Budget;
  /** Gives back the memory that the budget was charged for earlier tries. */
  handBack(): void;
}

/** An entry that has no place in the log yet. */
export type UnnumberedEntry = Omit<Entry, 'revision' | 'previous'>;

/** A refusal, a change, or (with none of these) a request that changes nothing. */
export interface Verdict {
  refusal?: unknown;
  entry?: UnnumberedEntry;
  /** It is not settled: it must leave the queue, and be judged by `judgeLongChange`. */
  isLong?: true;
  /** It is not settled: it must be judged again after this. */
  after?: Promise<unknown>;
}

export const isSettled = ({ isLong, after }: Verdict): boolean => !isLong && !after;

const LONG = Symbol('long');

async function entryFor(
  request: ChangeRequest,
  view: View,
  revision: number,
  pacer: Pacer,
  { store, clock, previews }: JudgingTools,
): Promise<UnnumberedEntry | undefined> {
  const when = { moment: new Moment(clock), revision: revision + 1 };
  await pacer.run(requireMayChange(request, view, when));
  await requireSameAsThen(request, { view, store, head: revision, previews }, when, pacer);
  const { draft, effects } = await pacer.run(tryOut(request, view, when));
  // Say a grant timed out with its insert still on the way, and the app revokes it to be safe. The revoke finds
  // nothing, and the grant could land afterwards. So the revoke appends an empty entry, which takes that revision.
  if (effects.length === 0 && !(store.fence && draft.hasMissedRemoval)) return undefined;
  const caller = request.caller === 'operator' ? undefined : request.caller;
  const actor = caller?.user ?? request.actor;
  return defined({
    id: randomUUID(),
    at: when.moment.now,
    action: request.action,
    tenant: request.tenant && (view.tenant(request.tenant)?.name ?? request.tenant),
    actor: actor && (view.name(actor)?.name ?? actor),
    keyId: caller?.keyId ?? request.keyId,
    tenants: await pacer.run(tenantsTouchedBy(effects)),
    effects,
  });
}

const verdictOf = (entry: Promise<UnnumberedEntry | undefined>): Promise<Verdict> =>
  entry.then(
    (made) => ({ entry: made }),
    (refusal: unknown) => (refusal === LONG ? { isLong: true } : { refusal }),
  );

/** Judges one long request in its own tenant's time. */
export function judgeLongChange(
  { request, budget, handBack }: PendingChange,
  watch: Watch,
  tools: JudgingTools,
): Promise<Verdict> {
  handBack();
  return verdictOf(entryFor(request, watch.view, watch.revision, new Pacer(budget, { gate: watch }), tools));
}

/** Gives a change up once it proves long. Not the operator's to the whole platform, which nothing could pass anyway. */
function quickPacer({ budget }: PendingChange, watch: Watch): Pacer {
  const { steps, spentMs } = budget;
  function afterSlice(): void {
    if (budget.account !== '' && (budget.steps - steps > QUICK.steps || budget.spentMs - spentMs > QUICK.ms))
      throw LONG;
  }
  return new Pacer(budget, { account: URGENT, gate: watch, afterSlice });
}

/** Judges the first of some requests in order, as many as may share one append. `delayOf` can put a verdict off. */
export async function judgeGroup<C extends PendingChange>(
  changes: readonly C[],
  watch: Watch,
  tools: JudgingTools,
  delayOf: (judged: C, verdict: Verdict) => Promise<unknown> | undefined,
): Promise<Verdict[]> {
  const view = new Draft(watch.view);
  const verdicts: Verdict[] = [];
  let [revision, size, ms] = [watch.revision, 0, 0];

  for (const each of changes) {
    const { request, budget } = each;
    // It may have to read the log, which takes time that no step counts.
    if (request.ifRevision !== undefined) return [...verdicts, { isLong: true }];
    each.handBack();
    const [pacer, spentMs] = [quickPacer(each, watch), budget.spentMs];
    const verdict = await verdictOf(entryFor(request, view, revision, pacer, tools));
    const after = verdict.isLong ? undefined : delayOf(each, verdict);
    verdicts.push(after ? { after } : verdict);
    if (after || verdict.isLong || watch.isOvertaken || (ms += budget.spentMs - spentMs) > GROUP_MS) break;
    if (!verdict.entry) continue;

    const { effects } = verdict.entry;
    if (costsMore(effects, GROUP_EFFECTS - size) || verdicts.length === changes.length) break;
    // A deleted tenant ends the group. Say the group deleted acme at revision 10 and made a new acme, born at 11.
    // A lost race could move both to 15 and 16, and the new acme's audit trail, from 11 on, would show the old one's.
    if (effects.some(({ after: fact }) => fact?.kind === 'retired')) break;
    await new Pacer(undefined, { account: URGENT }).run(view.replay(effects));
    size += effects.reduce((sum, effect) => sum + costOf(effect), 0);
    revision++;
  }
  return verdicts;
}

/** Numbers a group's changes from the head of the log. */
export function placeAfter(head: Position, verdicts: readonly Verdict[]): Entry[] {
  const entries: Entry[] = [];
  for (const { entry } of verdicts) {
    const previous = entries.at(-1) ?? head;
    if (entry) entries.push({ ...entry, revision: previous.revision + 1, previous: previous.id });
  }
  return entries;
}
