import type { VNode } from 'preact';
import type { RoleRule, SsoSettings } from '../../api/sso';
import { counted } from '../../format';
import { ChangeButton } from '../../ui/ChangeButton';
import { Card } from '../../ui/parts';
import { inDays, PROPOSED_LAPSE_MS } from './lapse';
import { RuleDialog } from './RuleDialog';
import { RuleSentence } from './RuleSentence';
import { SsoDialog } from './SsoDialog';

function RuleRow({ settings, rule, at }: { settings: SsoSettings; rule: RoleRule; at: number }): VNode {
  const isLast = settings.roleRules?.filter(({ role }) => role === rule.role).length === 1;
  const remove = (
    <SsoDialog
      title="Remove this rule?"
      confirm="Remove the rule"
      done="The rule is removed."
      summary={
        <>
          <RuleSentence {...rule} /> Those who have the role only by this rule lose it{' '}
          {isLast ? 'at once' : 'at their next sign-in'}.
        </>
      }
      from={settings}
      to={{ ...settings, roleRules: settings.roleRules?.toSpliced(at, 1) }}
      isDangerous
    />
  );
  return (
    <li>
      <div class="sentence">
        <RuleSentence {...rule} />
      </div>
      <div class="actions">
        <ChangeButton look="quiet" label={`Edit rule ${at + 1}`} opens={<RuleDialog settings={settings} at={at} />}>
          Edit
        </ChangeButton>
        <ChangeButton look="quiet risky" label={`Remove rule ${at + 1}`} opens={remove}>
          Remove
        </ChangeButton>
      </div>
    </li>
  );
}

function LapseProposal({ settings }: { settings: SsoSettings }): VNode {
  const days = counted(inDays(PROPOSED_LAPSE_MS), 'day');
  const dialog = (
    <SsoDialog
      title="Let roles from rules lapse?"
      confirm="Let them lapse"
      done="Roles from rules now lapse."
      summary={`Somebody who has not signed in for ${days} loses them, and gets them back at the next sign-in.`}
      from={settings}
      to={{ ...settings, lapseAfterMs: PROPOSED_LAPSE_MS }}
    />
  );
  return (
    <div class="actions">
      <small>No rule takes a role back from somebody who never signs in again.</small>
      <ChangeButton look="quiet" opens={dialog}>
        Let them lapse after {days}
      </ChangeButton>
    </div>
  );
}

export function RulesCard({ settings }: { settings: SsoSettings }): VNode {
  const rules = settings.roleRules ?? [];
  return (
    <Card
      title="Role rules"
      lead="At each sign-in they give roles, and take them back, by what your provider says. Roles granted by hand stay."
      actions={<ChangeButton opens={<RuleDialog settings={settings} at={rules.length} />}>Add a rule</ChangeButton>}
    >
      {rules.length === 0 ? (
        <p class="none">No rules yet.</p>
      ) : (
        <ul class="rows">
          {rules.map((rule, at) => (
            <RuleRow key={at} settings={settings} rule={rule} at={at} />
          ))}
        </ul>
      )}
      {rules.length > 0 && settings.lapseAfterMs === undefined && <LapseProposal settings={settings} />}
    </Card>
  );
}
