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
/** A change that takes more is judged aside. Steps decide, so that a busy machine does not reorder small changes. */
const QUICK = { steps: 20_000, ms: 250 };

export interface Judging {
  store: Store;
  clock: () => number;
  previews: RecentPreviews;
}

/** A request that waits to be committed. */
export interface Case {
  request: ChangeRequest;
  budget: Budget;
  /** Hands back what the tries so far have held. */
  handBack(): void;
}

/** An entry that has no place in the log yet. */
export type Unplaced = Omit<Entry, 'revision' | 'previous'>;

/** A refusal, a change, or (with none of these) a request that changes nothing. */
export interface Verdict {
  refusal?: unknown;
  entry?: Unplaced;
  /** It is not settled: it must be judged aside. */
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
  { store, clock, previews }: Judging,
): Promise<Unplaced | undefined> {
  const occasion = { moment: new Moment(clock), revision: revision + 1 };
  await pacer.run(requireMayChange(request, view, occasion));
  await requireSameAsThen(request, { view, store, head: revision, previews }, occasion, pacer);
  const { draft, effects } = await pacer.run(tryOut(request, view, occasion));
  // What a removal did not find may be in an insert that is still on its way. An empty entry takes its place in the log.
  if (effects.length === 0 && !(store.fence && draft.hasMissedRemoval)) return undefined;
  const caller = request.caller === 'operator' ? undefined : request.caller;
  const actor = caller?.user ?? request.actor;
  return defined({
    id: randomUUID(),
    at: occasion.moment.now,
    action: request.action,
    tenant: request.tenant && (view.tenant(request.tenant)?.name ?? request.tenant),
    actor: actor && (view.name(actor)?.name ?? actor),
    keyId: caller?.keyId ?? request.keyId,
    tenants: await pacer.run(tenantsTouchedBy(effects)),
    effects,
  });
}

const verdictOf = (entry: Promise<Unplaced | undefined>): Promise<Verdict> =>
  entry.then(
    (made) => ({ entry: made }),
    (refusal: unknown) => (refusal === LONG ? { isLong: true } : { refusal }),
  );

/** Judges one long request in its own tenant's time. */
export function judgeAside({ request, budget, handBack }: Case, watch: Watch, judging: Judging): Promise<Verdict> {
  handBack();
  return verdictOf(entryFor(request, watch.view, watch.revision, new Pacer(budget, { gate: watch }), judging));
}

/** The operator's changes to the whole platform read every tenant, so nothing could pass them anyway. */
function quickPacer({ budget }: Case, watch: Watch): Pacer {
  const { steps, spentMs } = budget;
  function afterSlice(): void {
    if (budget.account !== '' && (budget.steps - steps > QUICK.steps || budget.spentMs - spentMs > QUICK.ms))
      throw LONG;
  }
  return new Pacer(budget, { account: URGENT, gate: watch, afterSlice });
}

/** Judges the first of some requests in order, as many as may share one append. `delayOf` can put a verdict off. */
export async function judgeGroup<C extends Case>(
  cases: readonly C[],
  watch: Watch,
  judging: Judging,
  delayOf: (judged: C, verdict: Verdict) => Promise<unknown> | undefined,
): Promise<Verdict[]> {
  const view = new Draft(watch.view);
  const verdicts: Verdict[] = [];
  let [revision, size, ms] = [watch.revision, 0, 0];

  for (const each of cases) {
    const { request, budget } = each;
    // It may have to read the log, which takes time that no step counts.
    if (request.ifRevision !== undefined) return [...verdicts, { isLong: true }];
    each.handBack();
    const [pacer, spentMs] = [quickPacer(each, watch), budget.spentMs];
    const verdict = await verdictOf(entryFor(request, view, revision, pacer, judging));
    const after = verdict.isLong ? undefined : delayOf(each, verdict);
    verdicts.push(after ? { after } : verdict);
    if (after || verdict.isLong || watch.isOvertaken || (ms += budget.spentMs - spentMs) > GROUP_MS) break;
    if (!verdict.entry) continue;

    const { effects } = verdict.entry;
    if (costsMore(effects, GROUP_EFFECTS - size) || verdicts.length === cases.length) break;
    // A namesake's `born` must lie past the deletion, wherever a lost race moves that in the log.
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
