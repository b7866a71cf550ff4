import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { type FieldProps, LinesField, NUMBER, SelectField, TextField, TimeField } from '../ui/fields';
import { type Clause, clausesOf, takesNumber, takesValue, TESTS, textOf } from './clauses';

const SUBJECTS: [Clause['about'], string][] = [
  ['user', "The user's attribute"],
  ['resource', "The item's field"],
  ['from', 'The time is past'],
];

const HINTS = {
  user: "A partner's users have only the attributes that it shares with you.",
  resource: "The item is what the user acts on, such as a document. Ask the app's makers for its fields.",
  from: undefined,
};

function ClauseFields({ value: clause, onChange }: Pick<FieldProps<Clause>, 'value' | 'onChange'>): VNode {
  const { about, field, test, value } = clause;
  const set = (part: Partial<Clause>): void => onChange({ ...clause, ...part });
  return (
    <>
      <div class="row">
        <SelectField
          label="Only if"
          value={about}
          options={SUBJECTS}
          onChange={(next) => set({ about: next as Clause['about'], value: '' })}
        />
        {about === 'from' ? (
          <TimeField label="Time" required value={value || undefined} onChange={(time = '') => set({ value: time })} />
        ) : (
          <TextField
            label="Named"
            required
            placeholder={about === 'user' ? 'department' : 'owner'}
            value={field}
            onChange={(text) => set({ field: text })}
          />
        )}
      </div>
      {about !== 'from' && (
        <div class="row">
          <SelectField
            label="Test"
            value={test}
            options={Object.entries(TESTS)}
            onChange={(next) => set({ test: next })}
          />
          {takesValue(test) && (
            <TextField
              label="Value"
              required
              pattern={takesNumber(test) ? NUMBER : undefined}
              value={value}
              onChange={(text) => set({ value: text })}
            />
          )}
        </div>
      )}
      {HINTS[about] && <small>{HINTS[about]}</small>}
    </>
  );
}

let lastId = 0;
const numbered = (clause: Clause): Clause & { id: number } => ({ ...clause, id: ++lastId });

/** A form for the usual conditions, and a text for any other. An empty value is no condition. */
export function ConditionField({ value, onChange }: Pick<FieldProps, 'value' | 'onChange'>): VNode {
  const [clauses, setClauses] = useState(() => clausesOf(value)?.map(numbered));
  const group = useRef<HTMLFieldSetElement>(null);
  const isTouched = useRef(false);
  // The button that was pressed may be gone, and the new fields are above it.
  useLayoutEffect(() => {
    const [last] = [...(group.current?.querySelectorAll('.clause') ?? [])].slice(-1);
    if (isTouched.current) (last ?? group.current)?.querySelector<HTMLElement>('select, textarea, button')?.focus();
    isTouched.current = true;
  }, [clauses?.length]);

  function set(next: NonNullable<typeof clauses>): void {
    setClauses(next);
    onChange(textOf(next));
  }

  return (
    <fieldset ref={group} class="stack tight">
      <legend>Condition (optional)</legend>
      {!clauses && (
        <LinesField
          label="As a formula"
          hint="In the language CEL, such as resource.owner == user.name. Leave it empty for none."
          value={value}
          onChange={onChange}
        />
      )}
      {clauses?.map((clause, at) => (
        <div key={clause.id} class="clause stack tight" role="group" aria-label={`Condition ${at + 1}`}>
          <ClauseFields value={clause} onChange={(next) => set(clauses.with(at, { ...next, id: clause.id }))} />
          <div class="actions">
            <button type="button" class="quiet risky" onClick={() => set(clauses.toSpliced(at, 1))}>
              Drop this condition
            </button>
          </div>
        </div>
      ))}
      {clauses && (
        <div class="actions">
          <button
            type="button"
            onClick={() => set([...clauses, numbered({ about: 'user', field: '', test: 'is', value: '' })])}
          >
            {clauses.length > 0 ? 'Add another that must hold too' : 'Add a condition'}
          </button>
          <button type="button" class="quiet" onClick={() => setClauses(undefined)}>
            Write a formula
          </button>
        </div>
      )}
    </fieldset>
  );
}

/** A change's `when`. Left out, the condition stays as it is; `true` lifts it. */
export function whenFor(typed: string, before = ''): string | undefined {
  return typed.trim() === before ? undefined : typed.trim() || 'true';
}
