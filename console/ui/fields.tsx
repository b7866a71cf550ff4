import type { ComponentChildren, VNode } from 'preact';
import { useId } from 'preact/hooks';

export interface FieldProps<T = string> {
  label: string;
  hint?: ComponentChildren;
  value: T;
  onChange: (value: T) => void;
}

interface FrameProps extends Pick<FieldProps, 'label' | 'hint'> {
  children: (control: { id: string; 'aria-describedby'?: string }) => ComponentChildren;
}

/** Ties a label and a hint to a control. */
export function Field({ label, hint, children }: FrameProps): VNode {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {children({ id, 'aria-describedby': hint ? `${id}-hint` : undefined })}
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}

export const PLAIN_TEXT = { autocomplete: 'off', autocapitalize: 'off', spellcheck: false } as const;

interface TextProps extends FieldProps {
  required?: boolean;
  placeholder?: string;
  pattern?: string;
  isSecret?: boolean;
  /** Why the form cannot be sent, whatever is typed. */
  refusal?: string;
}

export function TextField({ label, hint, onChange, isSecret, refusal = '', ...input }: TextProps): VNode {
  return (
    <Field label={label} hint={hint}>
      {(control) => (
        <input
          {...{ ...control, ...PLAIN_TEXT, ...input }}
          ref={(element) => element?.setCustomValidity(refusal)}
          {...(isSecret ? { type: 'password' } : { type: 'text' })}
          onInput={(event) => onChange(event.currentTarget.value)}
        />
      )}
    </Field>
  );
}

export const NUMBER = String.raw`-?\d{1,15}(\.\d{1,15})?`;

export function LinesField({
  label,
  hint,
  onChange,
  rows = 3,
  ...area
}: FieldProps & { required?: boolean; rows?: number }): VNode {
  return (
    <Field label={label} hint={hint}>
      {(control) => (
        <textarea
          {...{ ...control, ...PLAIN_TEXT, ...area }}
          rows={rows}
          onInput={(event) => onChange(event.currentTarget.value)}
        />
      )}
    </Field>
  );
}

function localTime(time: string): string {
  const date = new Date(time);
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}

/** Shows the visitor's own time, and gives ISO 8601. The browser will not send a form with half a date. */
export function TimeField({
  label,
  hint,
  value,
  onChange,
  required,
}: FieldProps<string | undefined> & { required?: boolean }): VNode {
  return (
    <Field label={label} hint={hint}>
      {(control) => (
        <input
          {...control}
          type="datetime-local"
          required={required}
          max="9999-12-30T00:00"
          defaultValue={value && localTime(value)}
          onInput={({ currentTarget: input }) =>
            onChange(input.value && input.validity.valid ? new Date(input.value).toISOString() : undefined)
          }
        />
      )}
    </Field>
  );
}

interface SelectProps<T> extends Omit<FieldProps, 'value' | 'onChange'> {
  value: T;
  onChange(value: NoInfer<T>): void;
  options: [value: string, text: string][];
}

export function SelectField<T extends string>({ options, ...field }: SelectProps<T>): VNode {
  return (
    <Field label={field.label} hint={field.hint}>
      {(control) => (
        <select {...control} value={field.value} onChange={(event) => field.onChange(event.currentTarget.value as T)}>
          {options.map(([value, text]) => (
            <option key={value} value={value}>
              {text}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

export function CheckField({ label, hint, value, onChange }: FieldProps<boolean>): VNode {
  return (
    <label class="check">
      <input type="checkbox" checked={value} onChange={(event) => onChange(event.currentTarget.checked)} />
      <span>
        {label}
        {hint && <small>{hint}</small>}
      </span>
    </label>
  );
}

interface ChoiceProps<T> extends FieldProps<T> {
  options: { value: T; text: ComponentChildren; hint?: ComponentChildren }[];
}

export function ChoiceField<T extends string>({ label, value, onChange, options }: ChoiceProps<T>): VNode {
  const group = useId();
  return (
    <fieldset class="choices">
      <legend>{label}</legend>
      {options.map((option) => (
        <label key={option.value} class="check">
          <input type="radio" name={group} checked={option.value === value} onChange={() => onChange(option.value)} />
          <span>
            {option.text}
            {option.hint && <small>{option.hint}</small>}
          </span>
        </label>
      ))}
    </fieldset>
  );
}
