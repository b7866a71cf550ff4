import type { ComponentChildren, VNode } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';
import { useAction } from '../api/hooks';
import { closeDialog } from '../shell/overlays';
import { SignInAgain } from '../shell/SignInAgain';
import { requireSameVisitor } from '../shell/visitor';
import { Failure } from './parts';

interface DialogProps {
  title: string;
  /** The label of the button that sends the form. Without one, the dialog can only be closed. */
  submit?: string;
  onSubmit?: () => Promise<unknown>;
  isDangerous?: boolean;
  isWaiting?: boolean;
  onBack?: () => void;
  children: ComponentChildren;
}

/** A native modal dialog, which traps focus, closes on Escape and gives focus back. */
export function Dialog({ title, submit, onSubmit, isDangerous, isWaiting, onBack, children }: DialogProps): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  const { run, isBusy, error, clear } = useAction();
  const isStepTwo = onBack !== undefined;

  useLayoutEffect(() => {
    const element = dialog.current;
    element?.showModal();
    return () => element?.close();
  }, []);
  // With no field to fill, focus rests on the title: a second Enter must not confirm what nobody has read.
  useLayoutEffect(() => {
    clear();
    const first = (kind: string): HTMLElement | null | undefined =>
      dialog.current?.querySelector<HTMLElement>(`.fields:not([hidden]) ${kind}:enabled`);
    const field = first('[type=text]:invalid') ?? first(':is(input, select, textarea)');
    (field ?? dialog.current?.querySelector('h2'))?.focus();
  }, [isStepTwo]);

  function send(event: Event): void {
    event.preventDefault();
    if (onSubmit && !isWaiting) run(() => requireSameVisitor().then(onSubmit));
  }

  return (
    <dialog ref={dialog} aria-labelledby={id} onCancel={(event) => event.target === dialog.current && closeDialog()}>
      <form onSubmit={send}>
        <h2 id={id} tabIndex={-1}>
          {title}
        </h2>
        <div class="body">{children}</div>
        <SignInAgain />
        <Failure error={error} />
        <footer class="actions">
          {onBack && (
            <button type="button" class="back" onClick={onBack}>
              Back
            </button>
          )}
          <button type="button" onClick={closeDialog}>
            {submit ? 'Cancel' : 'Close'}
          </button>
          {submit && (
            <button
              class={isDangerous ? 'danger' : 'primary'}
              aria-disabled={isBusy || isWaiting}
              // The second click of a double click would land on the next step's button.
              onClick={(event) => event.detail > 1 && event.preventDefault()}
            >
              {submit}
            </button>
          )}
        </footer>
      </form>
    </dialog>
  );
}
