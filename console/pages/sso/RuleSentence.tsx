import type { VNode } from 'preact';
import type { RoleRule, SignInRule } from '../../api/sso';
import { Name } from '../../ui/Name';

const MOST_VALUES = 5;

export const valuesOf = (values: RoleRule['equals']): string[] => [values ?? []].flat();

/** Such as `is “a” or “b”`. Values past `most` are counted. */
export function testInWords({ equals, notEquals }: Partial<SignInRule>, most = Infinity): string {
  function either(values: RoleRule['equals']): string {
    const all = valuesOf(values);
    const named = all.slice(0, most).map((value) => `“${value}”`);
    return [...named, ...(all.length > most ? [`${all.length - most} more`] : [])].join(' or ');
  }
  return [equals && `is ${either(equals)}`, notEquals && `is not ${either(notEquals)}`].filter(Boolean).join(' and ');
}

export function Condition(rule: Partial<SignInRule>): VNode {
  return (
    <>
      whose <b>{rule.attribute}</b> <bdi>{testInWords(rule, MOST_VALUES)}</bdi>
    </>
  );
}

export function RuleSentence({ role, ...condition }: RoleRule): VNode {
  return (
    <>
      Everyone{' '}
      {condition.attribute !== undefined && (
        <>
          <Condition {...condition} />{' '}
        </>
      )}
      gets <Name name={role} />.
    </>
  );
}
