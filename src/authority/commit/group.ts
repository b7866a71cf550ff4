import { randomUUID } from 'node:crypto';
import { type Entry, type Position, tenantsTouchedBy } from '../../policy/facts/entries';
import { Moment } from '../../base/moment';
import { defined } from '../../base/values';
import type { Store } from '../../stores/store';
import { requireSameAsThen } from './precondition';
import { type ChangeRequest, requireMayChange, tryOut } from '../requests';
import type { Watch } from '../watch';

/** A group ends once it has this many effects, so that a store never gets many large entries at once. */
const GROUP_EFFECTS = 2_000;

/** An entry that has no place in the log yet. */
export type Unplaced = Omit<Entry, 'revision' | 'previous'>;

/** A refusal, a change, or (with neither) a request that changes nothing. */
export interface Verdict {
  refusal?: unknown;
  entry?: Unplaced;
}

/** Judges the first of some requests in order, as many as may share one append. */
export async function judgeGroup(
  requests: readonly ChangeRequest[],
  watch: Watch,
  store: Store,
  clock: () => number,
): Promise<Verdict[]> {
  const { view, revision: head, pacer } = watch;
  const verdicts: Verdict[] = [];
  const pending: Unplaced[] = [];
  let size = 0;

  async function judge(request: ChangeRequest): Promise<Unplaced | undefined> {
    const occasion = { moment: new Moment(clock), revision: head + pending.length + 1 };
    await pacer.run(requireMayChange(request, view, occasion));
    await requireSameAsThen(request, { view, store, head, pending }, occasion, pacer);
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
      keyId: caller?.keyId,
      tenants: await pacer.run(tenantsTouchedBy(effects)),
      effects,
    });
  }

  for (const request of requests) {
    const verdict: Verdict = await judge(request).then(
      (entry) => ({ entry }),
      (refusal: unknown) => ({ refusal }),
    );
    verdicts.push(verdict);
    if (watch.isOutdated) break;
    if (!verdict.entry) continue;
    pending.push(verdict.entry);
    if ((size += verdict.entry.effects.length) > GROUP_EFFECTS || verdicts.length === requests.length) break;
    // A namesake's `born` must lie past the deletion, wherever a lost race moves that in the log.
    if (verdict.entry.effects.some(({ after }) => after?.kind === 'retired')) break;
    await pacer.run(view.replay(verdict.entry.effects));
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
