import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { AttributeSource, SsoSettings } from '../../api/sso';
import { ChangeButton } from '../../ui/ChangeButton';
import { CheckField, TextField } from '../../ui/fields';
import { Card } from '../../ui/parts';
import { SsoDialog } from './SsoDialog';

function Sentence({ kept, source }: { kept: string; source: AttributeSource }): VNode {
  const { from, list } = typeof source === 'string' ? { from: source, list: false } : source;
  return (
    <>
      The provider's <code>{from}</code> is kept as <code>{kept}</code>, {list ? 'a list' : 'a single value'}.
    </>
  );
}

function AddDialog({ settings }: { settings: SsoSettings }): VNode {
  const [from, setFrom] = useState('');
  const [ours, setOurs] = useState('');
  const [list, setList] = useState(false);
  const [kept, source] = [ours.trim() || from.trim(), { from: from.trim(), list }];
  return (
    <SsoDialog
      title="Keep an attribute"
      confirm="Keep the attribute"
      done="The attribute is kept from each user's next sign-in."
      summary={
        <>
          <Sentence kept={kept} source={source} /> Each user gets it at their next sign-in.
        </>
      }
      from={settings}
      to={{ ...settings, attributes: { ...settings.attributes, [kept]: source } }}
    >
      <TextField
        label="Its name at the provider"
        hint="One that people cannot edit. The last sign-in, on this page, shows what the provider sends."
        required
        value={from}
        onChange={setFrom}
      />
      <TextField label="Its name here (optional)" hint="Conditions use this name." value={ours} onChange={setOurs} />
      <CheckField
        label="A person can have several, as with groups"
        hint="Otherwise it is not kept for a person who has several."
        value={list}
        onChange={setList}
      />
    </SsoDialog>
  );
}

export function AttributesCard({ settings }: { settings: SsoSettings }): VNode {
  const entries = Object.entries(settings.attributes ?? {});
  const removal = (kept: string, at: number): VNode => (
    <SsoDialog
      title={`Stop keeping ${kept}?`}
      confirm="Stop keeping it"
      done="The attribute is no longer kept."
      summary={`Every user loses ${kept} at once, and with it any access whose condition needs it.`}
      from={settings}
      to={{ ...settings, attributes: Object.fromEntries(entries.toSpliced(at, 1)) }}
      isDangerous
    />
  );
  return (
    <Card
      title="Attributes to keep"
      lead="Each sign-in copies these to the user, for conditions to read. No other attribute is kept."
      actions={<ChangeButton opens={<AddDialog settings={settings} />}>Keep an attribute</ChangeButton>}
    >
      {entries.length === 0 ? (
        <p class="none">None.</p>
      ) : (
        <ul class="rows">
          {entries.map(([kept, source], at) => (
            <li key={kept}>
              <div class="sentence">
                <Sentence kept={kept} source={source} />
              </div>
              <div class="actions">
                <ChangeButton look="quiet risky" label={`Stop keeping ${kept}`} opens={removal(kept, at)}>
                  Remove
                </ChangeButton>
              </div>
            </li>
          ))}
        </ul>
      )}
    </Card>
  );
}
