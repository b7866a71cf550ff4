import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useId, useRef, useState } from 'preact/hooks';
import { useLoad, useSettled } from '../api/hooks';
import { labelOf } from '../api/people';
import { inWords } from '../names';
import { Field, type FieldProps, PLAIN_TEXT } from './fields';
import { Name } from './Name';
import { fullNameFor, mayBeShort, showRefusal, useCompletion } from './shortNames';

export interface PickerProps extends FieldProps {
  /** Asks the server for the first few names that match. */
  find: (search: string) => Promise<string[]>;
  /** Called when a name is chosen, or typed in full and entered. */
  onPick?: (name: string) => void;
  required?: boolean;
  children?: ComponentChildren;
}

/** A combobox that searches on the server. A name that it does not offer can be typed in full. */
export function Picker({ label, hint, value, onChange, find, onPick, required, children }: PickerProps): VNode {
  const [isOpen, setOpen] = useState(false);
  // By name and not by place, so that a list which arrives late neither drops nor moves the choice.
  const [activeName, setActive] = useState<string>();
  const list = useRef<HTMLUListElement>(null);
  const input = useRef<HTMLInputElement>(null);
  // What was picked, or came with the form, is a full name already.
  const [typed, setTyped] = useState<string>();
  const listId = useId();
  const search = useSettled(value.trim());
  const { data, error, isLoading } = useLoad(async () => (isOpen ? find(search) : undefined), [search, isOpen]);
  const isCurrent = !isLoading && search === value.trim();
  const options = (isOpen && data) || [];
  const active = options.findIndex((name) => name === activeName);

  // At the foot of a dialog, the list opens out of sight.
  useEffect(() => void list.current?.scrollIntoView({ block: 'nearest' }), [options.length]);
  useEffect(() => void list.current?.children[active]?.scrollIntoView({ block: 'nearest' }), [active]);

  const isShort = typed === value && mayBeShort(value.trim());
  const complete = (): Promise<void> => fullNameFor(value.trim(), find).then(pick);
  useCompletion(input, isShort && !onPick ? complete : undefined);

  function pick(name: string): void {
    input.current?.setCustomValidity('');
    setTyped(undefined);
    (onPick ?? onChange)(name);
    setOpen(false);
    setActive(undefined);
  }

  function type({ currentTarget: field }: { currentTarget: HTMLInputElement }): void {
    field.setCustomValidity('');
    onChange(field.value);
    setTyped(field.value);
    setOpen(true);
    setActive(undefined);
  }

  function onKeyDown(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const chosen = options[active] ?? (onPick && value.trim());
    if (step) {
      setOpen(true);
      setActive(options[Math.min(Math.max(active + step, 0), options.length - 1)]);
    } else if (event.key === 'Enter' && onPick && isShort && active < 0)
      complete().catch((refusal: Error) => showRefusal(input.current, refusal));
    else if (event.key === 'Enter' && chosen) pick(chosen);
    else if (event.key === 'Escape' && isOpen) setOpen(false);
    else return void (event.key === 'Enter' && setOpen(false));
    event.preventDefault();
  }

  return (
    <Field label={label} hint={hint}>
      {(control) => (
        <div class="picker">
          {children}
          <input
            {...{ ...control, ...PLAIN_TEXT, required, onKeyDown }}
            value={typed === value ? value : inWords(value)}
            type="text"
            role="combobox"
            placeholder="Type to search"
            aria-autocomplete="list"
            aria-expanded={options.length > 0}
            aria-controls={listId}
            aria-activedescendant={options[active] ? `${listId}-${active}` : undefined}
            ref={input}
            onInput={type}
            onClick={() => setOpen(true)}
            onBlur={() => setOpen(false)}
          />
          <ul ref={list} id={listId} role="listbox" aria-label="Matches" tabIndex={-1} hidden={options.length === 0}>
            {options.map((name, at) => (
              <li
                key={name}
                id={`${listId}-${at}`}
                role="option"
                aria-selected={at === active}
                onMouseDown={(event) => event.preventDefault()}
                onClick={() => pick(name)}
              >
                <Name name={name} />
                {labelOf(name) && (
                  <>
                    {' '}
                    <bdi>{labelOf(name)}</bdi>
                  </>
                )}
              </li>
            ))}
          </ul>
          {isOpen && isCurrent && options.length === 0 && (
            <p class="no-match" role="status">
              {error?.message ?? 'No name that you can list matches.'}
            </p>
          )}
        </div>
      )}
    </Field>
  );
}
