import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { findNames } from '../../api/policy';
import { useTenant } from '../../shell/tenant';
import { type FieldProps, TextField, TimeField } from '../../ui/fields';
import { Picker } from '../../ui/Picker';

export type Filter = Partial<Record<'actor' | 'partner' | 'since' | 'until', string>>;

export function Filters({ value, onChange }: Pick<FieldProps<Filter>, 'value' | 'onChange'>): VNode {
  const { name } = useTenant();
  const [actor, setActor] = useState(value.actor ?? '');
  const [partner, setPartner] = useState(value.partner ?? '');
  const [since, setSince] = useState(value.since);
  const [until, setUntil] = useState(value.until);
  const [startsOpen] = useState(Object.values(value).some(Boolean));

  function apply(event: Event): void {
    event.preventDefault();
    onChange({ actor: actor.trim() || undefined, partner: partner.trim() || undefined, since, until });
  }

  return (
    <details class="more" open={startsOpen}>
      <summary>Filter by person, partner or time</summary>
      <form class="row" onSubmit={apply}>
        <Picker label="Made by" value={actor} onChange={setActor} find={(q) => findNames(name, name, ['user'], q)} />
        <TextField label="Partner" value={partner} onChange={setPartner} />
        <TimeField label="From" value={since} onChange={setSince} />
        <TimeField label="Before" value={until} onChange={setUntil} />
        <button>Filter</button>
      </form>
    </details>
  );
}
