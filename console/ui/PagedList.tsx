import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { useLoad, useSettled } from '../api/hooks';
import type { Page, PageQuery } from '../api/types';
import { timeInWords } from '../format';
import { useKept } from '../route';
import { PLAIN_TEXT } from './fields';
import { Empty, Failure } from './parts';

interface Props<T> {
  /** What is listed, in the plural. */
  noun: string;
  load: (query: PageQuery) => Promise<Page<T> & { archivedBefore?: string }>;
  /** Whatever else `load` depends on. When it changes, the list starts from its first page. */
  inputs?: unknown[];
  size?: number;
  /** By default, only a list that is longer than a page has a search box. */
  search?: 'always' | 'never';
  /** Asks the server how many there are in all. */
  isCounted?: boolean;
  /** Fields beside the search box. */
  filters?: ComponentChildren;
  empty: VNode;
  children: (items: T[]) => ComponentChildren;
}

/** Searches and pages a list that came whole. */
export function pageOfAll<T>(all: T[], textOf: (item: T) => string, query: PageQuery): Page<T> {
  const { q = '', after = '0', limit = 20 } = query;
  const found = all.filter((item) => textOf(item).toLowerCase().includes(q.toLowerCase()));
  const end = Number(after) + limit;
  const next = end < found.length ? String(end) : undefined;
  return { items: found.slice(Number(after), end), next, total: found.length };
}

/** One page at a time of a list that the server searches. Back finds the search and the page as they were left. */
export function PagedList<T>(props: Props<T>): VNode {
  const { noun, load, inputs = [], size = 20, search: mode, isCounted, filters, empty, children } = props;
  const id = JSON.stringify([noun, inputs]);
  const [text, setText] = useKept(`search ${id}`, '');
  const [hasSearched, setSearched] = useState(text !== '');
  const search = useSettled(text.trim());
  const list = JSON.stringify([search, inputs]);
  const [trail, setTrail] = useKept(`pages ${id}`, { list: '', cursors: [] as string[] });
  const cursors = trail.list === list ? trail.cursors : [];
  const after = cursors.at(-1);
  const { data, error, isLoading } = useLoad(
    () => load({ q: search || undefined, after, limit: size, ...(isCounted && { total: true }) }),
    [list, after],
  );

  const hasPages = cursors.length > 0 || data?.next !== undefined;
  const hasItems = Boolean(data?.items.length);
  const go = (to: string[]): unknown => isLoading || setTrail({ list, cursors: to });
  // The last page may have been emptied by a change.
  useLayoutEffect(() => void (after && !hasItems && data?.total !== undefined && go(cursors.slice(0, -1))), [data]);
  const total = data?.total ?? 0;

  return (
    <div class="stack" aria-busy={isLoading}>
      <div class="filters">
        {mode !== 'never' && (hasSearched || hasPages || Boolean(filters) || (mode === 'always' && hasItems)) && (
          <input
            {...PLAIN_TEXT}
            type="search"
            aria-label={`Search ${noun}`}
            placeholder={`Search ${noun}`}
            maxLength={256}
            value={text}
            onInput={(event) => {
              setText(event.currentTarget.value);
              setSearched(true);
            }}
          />
        )}
        {filters}
      </div>
      {total > 0 && (hasPages || hasSearched || mode === 'always' || Boolean(filters)) && (
        <small aria-live="polite">
          {total.toLocaleString()} {total === 1 ? noun.replace(/s$/, '') : noun}
          {search && ' found'}
        </small>
      )}
      <Failure error={error} />
      {!data && !error && <Empty>Loading…</Empty>}
      {data && hasItems && children(data.items)}
      {data &&
        !hasItems &&
        (search || hasPages ? <Empty>{hasPages ? `No ${noun} on this page.` : `No ${noun} match.`}</Empty> : empty)}
      {data?.archivedBefore && (
        <Empty>
          Earlier {noun}, from before {timeInWords(data.archivedBefore)}, have been archived. Ask the operator for them.
        </Empty>
      )}
      {hasPages && (
        <nav class="pager" aria-label={`Pages of ${noun}`}>
          <button type="button" aria-disabled={cursors.length === 0} onClick={() => go(cursors.slice(0, -1))}>
            Previous
          </button>
          <span aria-live="polite">
            Page {cursors.length + 1}
            {total > size && ` of ${Math.max(Math.ceil(total / size), cursors.length + 1).toLocaleString()}`}
          </span>
          <button type="button" aria-disabled={!data?.next} onClick={() => data?.next && go([...cursors, data.next])}>
            Next
          </button>
        </nav>
      )}
    </div>
  );
}
