import { Fragment, type VNode } from 'preact';
import { useEffect, useLayoutEffect } from 'preact/hooks';
import { reloadAll } from '../api/hooks';
import { createStore } from '../store';
import { Icon } from '../ui/Icon';

const dialog = createStore<{ content: VNode; id: number } | undefined>(undefined);
const toast = createStore('');
let opened = 0;

export const openDialog = (content: VNode): void => dialog.set({ content, id: ++opened });
export const useHasForm = (): boolean =>
  dialog.use() !== undefined && document.querySelector('dialog :is(input, textarea)') !== null;
export const closeDialog = (): void => dialog.set(undefined);

/** Ends a change: closes its dialog, says what happened, and reads the page again. */
export function finish(message: string): void {
  closeDialog();
  announce(message);
}

/** Says what happened, and reads the page again. */
export function announce(message: string): void {
  toast.set(message);
  reloadAll();
}

export function Dialogs(): VNode | null {
  const current = dialog.use();
  // A dialog belongs to the page that opened it.
  useLayoutEffect(() => {
    addEventListener('hashchange', closeDialog);
    return () => {
      removeEventListener('hashchange', closeDialog);
      closeDialog();
    };
  }, []);
  return current ? <Fragment key={current.id}>{current.content}</Fragment> : null;
}

export function Toast(): VNode {
  const message = toast.use();
  useEffect(() => {
    const timer = setTimeout(() => toast.set(''), 4_000);
    return () => clearTimeout(timer);
  }, [message]);
  return (
    <div class="toast" role="status">
      {message && (
        <p>
          <Icon name="tick" />
          {message}
        </p>
      )}
    </div>
  );
}
