import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { wholeOf } from '../../../src/policy/facts/names';
import { findNames } from '../../api/policy';
import type { SignInRule, SsoSettings } from '../../api/sso';
import { resourceOf, withResource } from '../../names';
import { ResourceField } from '../../resources/ResourceField';
import { useTenant } from '../../shell/tenant';
import { CheckField } from '../../ui/fields';
import { Picker } from '../../ui/Picker';
import { ConditionFields } from './ConditionFields';
import { RuleSentence } from './RuleSentence';
import { SsoDialog } from './SsoDialog';

/** Edits the rule at a place in the list, or adds one at its end. */
export function RuleDialog({ settings, at }: { settings: SsoSettings; at: number }): VNode {
  const { name } = useTenant();
  const rules = settings.roleRules ?? [];
  const current = rules[at];
  const [role, setRole] = useState(wholeOf(current?.role ?? ''));
  const [on, setOn] = useState(resourceOf(current?.role ?? ''));
  const [isForAll, setForAll] = useState(current !== undefined && current.attribute === undefined);
  const [condition, setCondition] = useState<SignInRule>({
    attribute: current?.attribute ?? '',
    equals: current?.equals,
    notEquals: current?.notEquals,
  });
  const rule = {
    role: withResource(role.trim(), on),
    ...(!isForAll && { ...condition, attribute: condition.attribute.trim() }),
  };

  return (
    <SsoDialog
      title={current ? 'Edit the rule' : 'Add a rule'}
      confirm="Save the rule"
      done="The rule is saved."
      summary={
        <>
          <RuleSentence {...rule} /> It takes effect at each person's next sign-in.
        </>
      }
      from={settings}
      to={{ ...settings, roleRules: rules.toSpliced(at, 1, rule) }}
    >
      <Picker
        label="Give this role"
        required
        value={role}
        onChange={setRole}
        find={(q) => findNames(name, name, ['role'], q)}
      />
      <ResourceField role={role.trim()} value={on} onChange={setOn} />
      <CheckField label="To everyone who signs in" value={isForAll} onChange={setForAll} />
      {!isForAll && <ConditionFields label="To those whose attribute" value={condition} onChange={setCondition} />}
    </SsoDialog>
  );
}
