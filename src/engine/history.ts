import type { Entry } from '../policy/facts/entries';
import type { Edge } from '../stores/archive';
import type { HistoryQuery, Store } from '../stores/store';
import { fromStore } from './unavailable';

/** A page of the log, and the archive's edge if that cuts off some of what is asked for. */
export function historyOf(store: Store, query: HistoryQuery): Promise<{ entries: Entry[]; edge?: Edge }> {
  return fromStore(async () => {
    const [read] = await Promise.allSettled([store.history(query)]);
    // Afterwards, so that an archiving during the read is noticed.
    const edge = await store.archive?.edge();
    const isCutOff = edge !== undefined && edge.revision > query.after;
    if (read.status === 'rejected' && !isCutOff) throw read.reason;
    const entries =
      read.status === 'fulfilled' ? read.value : await store.history({ ...query, after: edge?.revision ?? 0 });
    return isCutOff ? { entries: entries.filter(({ revision }) => revision > edge.revision), edge } : { entries };
  });
}
