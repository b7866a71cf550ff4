import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useLoad, useSettled } from '../api/hooks';
import type { Page, PageQuery } from '../api/types';
import { timeInWords } from '../format';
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
  empty: VNode;
  children: (items: T[]) => ComponentChildren;
}

/** One page at a time of a list that the server searches. */
export function PagedList<T>({ noun, load, inputs = [], size = 20, search: mode, empty, children }: Props<T>): VNode {
  const [text, setText] = useState('');
  const [hasSearched, setSearched] = useState(false);
  const search = useSettled(text.trim());
  const list = JSON.stringify([search, inputs]);
  const [trail, setTrail] = useState({ list, cursors: [] as string[] });
  const cursors = trail.list === list ? trail.cursors : [];
  const after = cursors.at(-1);
  const { data, error, isLoading } = useLoad(() => load({ q: search || undefined, after, limit: size }), [list, after]);

  const hasPages = cursors.length > 0 || data?.next !== undefined;
  const hasItems = Boolean(data?.items.length);
  const go = (to: string[]): unknown => isLoading || setTrail({ list, cursors: to });

  return (
    <div class="stack" aria-busy={isLoading}>
      {mode !== 'never' && (hasSearched || hasPages || (mode === 'always' && hasItems)) && (
        <input
          {...PLAIN_TEXT}
          type="search"
          aria-label={`Search ${noun}`}
          placeholder={`Search ${noun}`}
          maxLength={256}
          value={text}
          onInput={(event) => (setText(event.currentTarget.value), setSearched(true))}
        />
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
          <span aria-live="polite">Page {cursors.length + 1}</span>
          <button type="button" aria-disabled={!data?.next} onClick={() => data?.next && go([...cursors, data.next])}>
            Next
          </button>
        </nav>
      )}
    </div>
  );
}
