import { cite, SignInFailure } from './failure';
import { isUnverified } from './identity';
import { type Attributes, matcherOf, type SignInRule } from './role-rules';

function faultIn(name: string, attributes: Attributes): string {
  const values = attributes.get(name) ?? [];
  if (values.length === 0) return 'did not come';
  return isUnverified(name, attributes) ? 'is not verified' : `is ${values.slice(0, 5).map(cite).join(', ')}`;
}

/** Refuses a person who fails any of the tenant's sign-in rules. */
export function requireAdmitted(rules: readonly SignInRule[], attributes: Attributes): void {
  const matches = matcherOf(attributes);
  const failed = rules.find((rule) => !matches(rule) || isUnverified(rule.attribute, attributes))?.attribute;
  if (failed === undefined) return;
  throw new SignInFailure(
    'not_admitted',
    `A sign-in rule refuses this person: ${cite(failed)} ${faultIn(failed, attributes)}.`,
  );
}
