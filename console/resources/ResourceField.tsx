import type { VNode } from 'preact';
import { isReserved, kindOf, type Resource, resourceOf } from '../names';
import { SelectField, TextField } from '../ui/fields';
import { useResourceTypes } from './types';

export const NOT_BLANK = String.raw`.*\S.*`;

interface Props {
  /** What is picked beside it. */
  role: string;
  value: Resource | undefined;
  onChange: (value: Resource | undefined) => void;
}

/** Limits a role to one resource. `withResource` makes the name. */
export function ResourceField({ role, value, onChange }: Props): VNode | null {
  const types = useResourceTypes();
  if (types.length === 0 || resourceOf(role)) return null;
  const cannotBeLimited = kindOf(role) === 'permission' || isReserved(role);
  // A choice that has been made stays in sight, or the whole would be given in its place.
  if (cannotBeLimited && !value) return null;
  return (
    <div class="row">
      <SelectField
        label="On"
        value={value?.type ?? ''}
        onChange={(type) => onChange(type ? { type, id: '' } : undefined)}
        options={[['', 'Everything'], ...types.map(({ name }): [string, string] => [name, `One ${name}`])]}
      />
      {value && (
        <TextField
          label={`The ${value.type}'s id`}
          hint="Exactly as the app shows it."
          required
          pattern={NOT_BLANK}
          refusal={cannotBeLimited ? `This cannot be given on one ${value.type}. Pick an ordinary role.` : undefined}
          value={value.id}
          onChange={(id) => onChange({ ...value, id })}
        />
      )}
    </div>
  );
}
