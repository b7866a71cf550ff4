import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { RoleRule, SignInRule } from '../../api/sso';
import { Field, type FieldProps, TextField } from '../../ui/fields';
import { valuesOf } from './RuleSentence';

/** One value a line, since a value such as a group's directory name holds commas. */
function ValuesField({
  label,
  value,
  onChange,
  required,
}: FieldProps<RoleRule['equals']> & { required?: boolean }): VNode {
  function read(text: string): void {
    const values = text.split('\n').map((line) => line.trim());
    onChange(values.some(Boolean) ? values.filter(Boolean) : undefined);
  }
  const [start] = useState(valuesOf(value).join('\n'));
  return (
    <Field label={label} hint="One value a line.">
      {(control) => (
        <textarea
          {...control}
          rows={3}
          required={required}
          defaultValue={start}
          onInput={(event) => read(event.currentTarget.value)}
        />
      )}
    </Field>
  );
}

/** The test of an attribute that both kinds of rule make. */
export function ConditionFields({ label, value, onChange }: FieldProps<SignInRule>): VNode {
  return (
    <>
      <TextField
        label={label}
        hint="Its name, just as under “Last sign-in”."
        required
        value={value.attribute}
        onChange={(attribute) => onChange({ ...value, attribute })}
      />
      <div class="row">
        <ValuesField
          label="Is one of"
          required={!value.notEquals}
          value={value.equals}
          onChange={(equals) => onChange({ ...value, equals })}
        />
        <ValuesField
          label="And is none of"
          value={value.notEquals}
          onChange={(notEquals) => onChange({ ...value, notEquals })}
        />
      </div>
    </>
  );
}
