import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { type SignInRule, ssoChange, type SsoSettings } from '../../api/sso';
import { ssoBasis } from '../../changes/basis';
import { ChangeDialog } from '../../changes/ChangeDialog';
import { useTenant } from '../../shell/tenant';
import { ChangeButton } from '../../ui/ChangeButton';
import { Card } from '../../ui/parts';
import { ConditionFields } from './ConditionFields';
import { Condition } from './RuleSentence';

function Sentence(rule: SignInRule): VNode {
  return (
    <>
      Only those <Condition {...rule} /> may sign in.
    </>
  );
}

function AddDialog({ settings }: { settings: SsoSettings }): VNode {
  const { name } = useTenant();
  const [typed, setTyped] = useState<SignInRule>({ attribute: '' });
  const rule = { ...typed, attribute: typed.attribute.trim() };
  return (
    <ChangeDialog
      title="Restrict sign-in"
      confirm="Save the restriction"
      done="The restriction is saved."
      summary={
        <>
          <Sentence {...rule} /> That goes for you too.
        </>
      }
      basis={ssoBasis(name, settings)}
      changes={ssoChange(name, { ...settings, signInRules: [...(settings.signInRules ?? []), rule] })}
    >
      <ConditionFields label="Only those whose attribute" value={typed} onChange={setTyped} />
    </ChangeDialog>
  );
}

export function SignInRulesCard({ settings }: { settings: SsoSettings }): VNode {
  const { name } = useTenant();
  const rules = settings.signInRules ?? [];
  const removal = (rule: SignInRule, at: number): VNode => (
    <ChangeDialog
      title="Lift this restriction?"
      confirm="Lift the restriction"
      done="The restriction is lifted."
      summary={
        <>
          This will no longer hold: <Sentence {...rule} />
        </>
      }
      basis={ssoBasis(name, settings)}
      changes={ssoChange(name, { ...settings, signInRules: rules.toSpliced(at, 1) })}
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
