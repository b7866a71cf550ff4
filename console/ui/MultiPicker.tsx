import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { inWords } from '../names';
import type { FieldProps } from './fields';
import { Icon } from './Icon';
import { Name } from './Name';
import { Picker, type PickerProps } from './Picker';

type Props = FieldProps<string[]> & Pick<PickerProps, 'find' | 'required'>;

export function MultiPicker({ value: names, onChange, find, required, ...field }: Props): VNode {
  const [text, setText] = useState('');
  const chips = useRef<HTMLSpanElement>(null);
  const input = (): HTMLInputElement | null | undefined => chips.current?.parentElement?.querySelector('input');

  // Text that was typed and not added must not be dropped in silence. It is set before the next key can submit.
  useLayoutEffect(
    () => input()?.setCustomValidity(text.trim() && 'Pick a name from the list, or clear this text.'),
    [text],
  );

  function add(name: string): void {
    if (!names.includes(name)) onChange([...names, name]);
    setText('');
  }

  function drop(name: string): void {
    onChange(names.filter((each) => each !== name));
    input()?.focus();
  }

  return (
    <Picker
      {...field}
      value={text}
      onChange={setText}
      onPick={add}
      required={required && names.length === 0}
      find={async (search) => (await find(search)).filter((name) => !names.includes(name))}
    >
      <span ref={chips} class="names chosen">
        {names.map((name) => (
          <button key={name} type="button" aria-label={`Take out ${inWords(name)}`} onClick={() => drop(name)}>
            <Name name={name} />
            <Icon name="cross" />
          </button>
        ))}
      </span>
    </Picker>
  );
}
