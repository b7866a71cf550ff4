import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { SignInRule, SsoSettings } from '../../api/sso';
import { ChangeButton } from '../../ui/ChangeButton';
import { Card } from '../../ui/parts';
import { ConditionFields } from './ConditionFields';
import { Condition } from './RuleSentence';
import { SsoDialog } from './SsoDialog';

function Sentence(rule: SignInRule): VNode {
  return (
    <>
      Only those <Condition {...rule} /> may sign in.
    </>
  );
}

function AddDialog({ settings }: { settings: SsoSettings }): VNode {
  const [typed, setTyped] = useState<SignInRule>({ attribute: '' });
  const rule = { ...typed, attribute: typed.attribute.trim() };
  return (
    <SsoDialog
      title="Restrict sign-in"
      confirm="Save the restriction"
      done="The restriction is saved."
      summary={
        <>
          <Sentence {...rule} /> That goes for you too.
        </>
      }
      from={settings}
      to={{ ...settings, signInRules: [...(settings.signInRules ?? []), rule] }}
    >
      <ConditionFields label="Only those whose attribute" value={typed} onChange={setTyped} />
    </SsoDialog>
  );
}

export function SignInRulesCard({ settings }: { settings: SsoSettings }): VNode {
  const rules = settings.signInRules ?? [];
  const removal = (rule: SignInRule, at: number): VNode => (
    <SsoDialog
      title="Lift this restriction?"
      confirm="Lift the restriction"
      done="The restriction is lifted."
      summary={
        <>
          This will no longer hold: <Sentence {...rule} />
        </>
      }
      from={settings}
      to={{ ...settings, signInRules: rules.toSpliced(at, 1) }}
      isDangerous
    />
  );
  return (
    <Card
      title="Who may sign in"
      lead="For a provider that also knows outsiders, as Google does. A person must meet every restriction."
      actions={<ChangeButton opens={<AddDialog settings={settings} />}>Restrict sign-in</ChangeButton>}
    >
      {rules.length === 0 ? (
        <p class="none">Everyone whom your provider vouches for.</p>
      ) : (
        <ul class="rows">
          {rules.map((rule, at) => (
            <li key={at}>
              <div class="sentence">
                <Sentence {...rule} />
              </div>
              <div class="actions">
                <ChangeButton look="quiet risky" label={`Lift restriction ${at + 1}`} opens={removal(rule, at)}>
                  Lift
                </ChangeButton>
              </div>
            </li>
          ))}
        </ul>
      )}
    </Card>
  );
}
