import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { getUser } from '../../api/people';
import type { User } from '../../api/types';
import { type Basis, isSame } from '../../changes/basis';
import { ChangeDialog } from '../../changes/ChangeDialog';
import { tenantOf } from '../../names';
import { ChangeButton } from '../../ui/ChangeButton';
import { LinesField, NUMBER, SelectField, TextField } from '../../ui/fields';
import { Card } from '../../ui/parts';
import { kindOfValue, textOf, type Value, VALUE_KINDS, type ValueKind, valueOf } from './values';

/** A user's attributes are replaced whole. */
function basisOf({ name, attributes }: User): Basis {
  return async () => isSame((await getUser(tenantOf(name), name)).attributes, attributes);
}

function LabelDialog({ user }: { user: User }): VNode {
  const [label, setLabel] = useState(user.label ?? '');
  return (
    <ChangeDialog
      title="Edit the label"
      confirm="Save the label"
      done="The label is saved."
      changes={[{ op: 'updateUser', user: user.name, label: label.trim() || null }]}
    >
      <TextField
        label="Label"
        hint="A name for people to read. It has no effect on access."
        value={label}
        onChange={setLabel}
      />
    </ChangeDialog>
  );
}

function AttributeDialog({ user, editing }: { user: User; editing?: [string, Value] }): VNode {
  const [name, setName] = useState(editing?.[0] ?? '');
  const [kind, setKind] = useState(kindOfValue(editing?.[1] ?? ''));
  const [text, setText] = useState(textOf(editing?.[1] ?? ''));
  const attributes = { ...user.attributes, [name.trim()]: valueOf(kind, text) };
  return (
    <ChangeDialog
      title={editing ? `Edit ${name}` : 'Add an attribute'}
      confirm="Save the attribute"
      done="The attribute is saved."
      summary="If your sign-in or provisioning sets this attribute too, it will write over this value."
      basis={basisOf(user)}
      changes={[{ op: 'updateUser', user: user.name, attributes }]}
    >
      {!editing && <TextField label="Attribute" placeholder="department" required value={name} onChange={setName} />}
      <SelectField label="Kind" value={kind} onChange={(next) => setKind(next as ValueKind)} options={VALUE_KINDS} />
      {kind === 'list' ? (
        <LinesField label="Values" hint="One value a line." value={text} onChange={setText} />
      ) : kind === 'flag' ? (
        <SelectField
          label="Value"
          value={text === 'no' ? 'no' : 'yes'}
          onChange={setText}
          options={[
            ['yes', 'Yes'],
            ['no', 'No'],
          ]}
        />
      ) : (
        <TextField
          label="Value"
          required
          pattern={kind === 'number' ? NUMBER : undefined}
          value={text}
          onChange={setText}
        />
      )}
    </ChangeDialog>
  );
}

function AttributeRow({ user, entry }: { user: User; entry: [string, Value] }): VNode {
  const [name, value] = entry;
  const others = Object.fromEntries(Object.entries(user.attributes ?? {}).filter(([each]) => each !== name));
  const removal = (
    <ChangeDialog
      title={`Remove ${name}?`}
      confirm="Remove the attribute"
      done="The attribute is removed."
      basis={basisOf(user)}
      changes={[{ op: 'updateUser', user: user.name, attributes: others }]}
      isDangerous
    />
  );
  return (
    <li>
      <div>
        <b>{name}</b>: <bdi>{textOf(value).replaceAll('\n', ' · ')}</bdi>
      </div>
      <div class="actions">
        <ChangeButton look="quiet" label={`Edit ${name}`} opens={<AttributeDialog user={user} editing={entry} />}>
          Edit
        </ChangeButton>
        <ChangeButton look="quiet risky" label={`Remove the attribute ${name}`} opens={removal}>
          Remove
        </ChangeButton>
      </div>
    </li>
  );
}

export function UserDetails({ user }: { user: User }): VNode {
  const entries = Object.entries(user.attributes ?? {});
  return (
    <Card
      title="Label and attributes"
      lead={
        user.label ? (
          <>
            Shown as <bdi>“{user.label}”</bdi>.
          </>
        ) : (
          'It has no label.'
        )
      }
      actions={
        <>
          <ChangeButton opens={<LabelDialog user={user} />}>Edit the label</ChangeButton>
          <ChangeButton opens={<AttributeDialog user={user} />}>Add an attribute</ChangeButton>
        </>
      }
    >
      {entries.length === 0 && (
        <p class="none">No attributes. An attribute is a fact that a condition can ask about, such as a department.</p>
      )}
      <ul class="rows">
        {entries.map((entry) => (
          <AttributeRow key={entry[0]} user={user} entry={entry} />
        ))}
      </ul>
    </Card>
  );
}
