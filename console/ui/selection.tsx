import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { useGeneration } from '../api/hooks';
import { useTenant } from '../shell/tenant';

export interface Selection<T> {
  items: T[];
  has(item: T): boolean;
  set(items: T[], isOn: boolean): void;
}

/** The rows that are ticked. They stay so from page to page and search to search, until a change is made. */
export function useSelection<T>(idOf: (item: T) => string): Selection<T> {
  const generation = useGeneration();
  const [kept, keep] = useState({ generation, ticked: new Map<string, T>() });
  const ticked = new Map(kept.generation === generation ? kept.ticked : []);
  return {
    items: [...ticked.values()],
    has: (item) => ticked.has(idOf(item)),
    set(items, isOn) {
      for (const item of items) {
        if (isOn) ticked.set(idOf(item), item);
        else ticked.delete(idOf(item));
      }
      keep({ generation, ticked });
    },
  };
}

interface TickProps<T> {
  selection: Selection<T>;
  item: T;
  name: string;
  disabled?: boolean;
}

export function Tick<T>({ selection, item, name, disabled }: TickProps<T>): VNode | null {
  if (!useTenant().mayManage) return null;
  return (
    <input
      type="checkbox"
      aria-label={`Select ${name}`}
      disabled={disabled}
      checked={selection.has(item)}
      onChange={(event) => selection.set([item], event.currentTarget.checked)}
    />
  );
}

interface BarProps<T> {
  selection: Selection<T>;
  /** The rows of this page that can be ticked. */
  page: T[];
  /** What can be done with those that are. */
  children: ComponentChildren;
}

export function SelectionBar<T>({ selection, page, children }: BarProps<T>): VNode | null {
  const count = selection.items.length;
  const box = useRef<HTMLInputElement>(null);
  const hadSome = useRef(false);
  // The buttons go with the selection, and one of them may have had the focus.
  useEffect(() => {
    if (hadSome.current && count === 0 && document.activeElement === document.body) box.current?.focus();
    hadSome.current = count > 0;
  }, [count]);
  if (!useTenant().mayManage || page.length + count === 0) return null;
  return (
    <div class="actions selection">
      <label class="check">
        <input
          ref={box}
          type="checkbox"
          checked={page.length > 0 && page.every(selection.has)}
          onChange={(event) => selection.set(page, event.currentTarget.checked)}
        />
        Select this page
      </label>
      <b aria-live="polite">{count > 0 && `${count.toLocaleString()} selected`}</b>
      {count > 0 && (
        <>
          {children}
          <button type="button" class="quiet" onClick={() => selection.set(selection.items, false)}>
            Clear
          </button>
        </>
      )}
    </div>
  );
}
