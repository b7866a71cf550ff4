import type { Entry } from '../../policy/facts/entries';
import { CttmError } from '../../base/errors';
import { type Effect, PLATFORM, type TenantFact } from '../../policy/facts/facts';
import { briefly, BYTES, hold } from '../../base/held';
import { inOneStep, type Work } from '../../base/work';
import { LIMITS } from '../../base/limits';
import { fold } from '../../policy/facts/names';
import type { Page } from '../../policy/shown/pages';
import { type AuditEntry, type AuditFilter, showEntry } from '../../policy/shown/audit';
import { ownEffects, pageOfEffects, weightOfEffect } from '../../policy/shown/effects';
import { PAGE_WEIGHT, type ShownEffect } from '../../policy/shown/facts';
import { showTime } from '../../base/values';
import type { Edge } from '../../stores/archive';
import type { Store } from '../../stores/store';
import { costOf } from '../../policy/facts/weight';
import { wholeList } from '../../policy/shown/listings';
import type { Engine } from '../../engine/engine';
import { fromStore } from '../../engine/unavailable';
import { historyOf } from '../../engine/history';
import type { Pacer } from '../../engine/work/pacer';

/** One request looks at about this many entries, or this many effects, however few of them match. */
const SCANNED_ENTRIES = 10_000;
const SCANNED_EFFECTS = 500_000;
const ENTRIES_A_READ = 200;

/** A tenant's part of the log: from its birth to a revision at which it still exists. */
export interface Trail {
  viewer: TenantFact;
  head: number;
}

export interface AuditPage extends Page<AuditEntry> {
  /** On the last page, if the trail ends because the operator has archived the log before this time. */
  archivedBefore?: string;
}

interface Paging {
  limit?: number;
  after?: number;
}

export async function* entriesBefore(
  store: Store,
  trail: Trail,
  start: number,
  limit: number,
  onEdge?: (edge: Edge) => void,
): AsyncIterable<Entry> {
  const query = { tenants: [fold(trail.viewer.name), PLATFORM], after: trail.viewer.born - 1, limit };
  for (let before = Math.min(start, trail.head + 1); before > trail.viewer.born;) {
    const { entries, edge } = await historyOf(store, { ...query, before });
    if (edge) onEdge?.(edge);
    yield* entries;
    before = entries.at(-1)?.revision ?? 0;
  }
}

/** An entry that has been read from the store is held for as long as it is looked at. */
export function holding<T>({ effects }: Entry, work: Work<T>): Work<T> {
  function* held(): Work<T> {
    hold(2 * BYTES.object * effects.length);
    return yield* work;
  }
  return briefly(held());
}

/** A page of the trail, newest first. It may be short, or empty, and still have a `next`. */
export async function auditTrail(
  store: Store,
  trail: Trail,
  query: AuditFilter & Paging,
  pacer: Pacer,
): Promise<AuditPage> {
  const { limit = LIMITS.defaultPage, after = Infinity } = query;
  const items: AuditEntry[] = [];
  let [entries, effects, weight, last] = [0, 0, 0, after];
  let edge: Edge | undefined;

  for await (const entry of entriesBefore(store, trail, after, ENTRIES_A_READ, (met) => (edge = met))) {
    const isSpent = entries >= SCANNED_ENTRIES || effects >= SCANNED_EFFECTS || weight > PAGE_WEIGHT;
    if (isSpent || items.length === limit) return { items, next: String(last) };
    const shown = await pacer.run(holding(entry, showEntry(entry, trail.viewer.name, query)));
    if (shown) items.push(shown);
    for (const effect of shown?.effects ?? []) weight += weightOfEffect(effect);
    [entries, effects, last] = [entries + 1, effects + entry.effects.length, entry.revision];
  }
  return edge && edge.at > (query.since ?? -Infinity) ? { items, archivedBefore: showTime(edge.at) } : { items };
}

const bytesOfEffect = (effect: Effect): number => BYTES.draftedFact * costOf(effect);

/** A page of one entry's effects, for an entry that has more than the trail lists. */
export async function effectsAt(
  engine: Engine,
  trail: Trail,
  revision: number,
  { limit = LIMITS.defaultPage, after = 0 }: Paging,
  pacer: Pacer,
): Promise<Page<ShownEffect>> {
  const { name, born } = trail.viewer;
  function requireKept(edge: Edge): void {
    if (revision > edge.revision) return;
    throw new CttmError(
      'not_found',
      `Revision ${revision} has been archived, with the log before ${showTime(edge.at)}. The operator has it.`,
    );
  }
  // A long entry is read from the store once, and kept for its later pages.
  const keptOr = (find: () => Work<Effect[]>): Promise<readonly Effect[]> =>
    engine.read(
      (view) => wholeList(view, ['effects', name, born, revision], { limit }, find, bytesOfEffect),
      pacer.budget,
    );
  let own = await keptOr(() => inOneStep(() => []));
  if (own.length > 0) {
    const edge = await fromStore(async () => engine.store.archive?.edge());
    if (edge) requireKept(edge);
  } else {
    for await (const entry of entriesBefore(engine.store, trail, revision + 1, 1, requireKept)) {
      if (entry.revision === revision) own = await keptOr(() => holding(entry, ownEffects(entry.effects, name)));
      break;
    }
  }
  if (own.length > 0) return pacer.run(pageOfEffects(own, name, limit, after));
  throw new CttmError('not_found', `The audit trail of ${name} has no entry at revision ${revision}.`);
}
