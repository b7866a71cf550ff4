import type { VNode } from 'preact';
import { type RoleRule, ssoChange, type SsoSettings } from '../../api/sso';
import { ssoBasis } from '../../changes/basis';
import { ChangeDialog } from '../../changes/ChangeDialog';
import { useTenant } from '../../shell/tenant';
import { ChangeButton } from '../../ui/ChangeButton';
import { Card } from '../../ui/parts';
import { RuleDialog } from './RuleDialog';
import { RuleSentence } from './RuleSentence';

function RuleRow({ settings, rule, at }: { settings: SsoSettings; rule: RoleRule; at: number }): VNode {
  const { name } = useTenant();
  const isLast = settings.roleRules?.filter(({ role }) => role === rule.role).length === 1;
  const remove = (
    <ChangeDialog
      title="Remove this rule?"
      confirm="Remove the rule"
      done="The rule is removed."
      summary={
        <>
          <RuleSentence {...rule} /> Those who have the role only by this rule lose it{' '}
          {isLast ? 'at once' : 'at their next sign-in'}.
        </>
      }
      basis={ssoBasis(name, settings)}
      changes={ssoChange(name, { ...settings, roleRules: settings.roleRules?.toSpliced(at, 1) })}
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
    </Card>
  );
}
