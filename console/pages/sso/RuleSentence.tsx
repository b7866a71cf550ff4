import type { VNode } from 'preact';
import type { RoleRule, SignInRule } from '../../api/sso';
import { Name } from '../../ui/Name';

const MOST_VALUES = 5;

export const valuesOf = (values: RoleRule['equals']): string[] => [values ?? []].flat();

function inWords(values: RoleRule['equals']): string {
  const all = valuesOf(values);
  const named = all.slice(0, MOST_VALUES).map((value) => `“${value}”`);
  return [...named, ...(all.length > MOST_VALUES ? [`${all.length - MOST_VALUES} more`] : [])].join(' or ');
}

export function Condition({ attribute, equals, notEquals }: Partial<SignInRule>): VNode {
  const tests = [equals && `is ${inWords(equals)}`, notEquals && `is not ${inWords(notEquals)}`];
  return (
    <>
      whose <b>{attribute}</b> <bdi>{tests.filter(Boolean).join(' and ')}</bdi>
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
