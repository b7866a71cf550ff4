import { kindOf } from '../policy/facts/names';
import type { Explanation, Link } from '../policy/shown/explanation';
import { trustInWords } from '../policy/facts/trusts';
import { nameInWords } from '../policy/kinds/words';

export const OBSTACLES: Record<NonNullable<Link['obstacle']>, string> = {
  grant_expired: 'the grant has expired',
  trust_missing: 'the trust is gone',
  trust_declined: 'the trust was declined',
  trust_awaiting_consent: 'the trust is not accepted yet',
  trust_off: 'this type of trust is off',
  trust_suspended: 'the trust is suspended',
  trust_expired: 'the trust has expired',
  no_third_trust: 'trust is not transitive',
  returns_to_start: 'the chain returns to where it started',
  administration_crosses: 'administration never crosses',
  condition_failed: 'its condition is not met',
};

function lineOf({ what, to, issuer, trust, expiresAt, byRule, when, obstacle }: Link): string {
  const verb = kindOf(what) === 'permission' ? 'holds' : kindOf(to) === 'user' ? 'is a member of' : 'inherits';
  const terms = [
    byRule && ', by a sign-in rule',
    expiresAt && `, until ${expiresAt}`,
    when && `, when ${JSON.stringify(when)}`,
    trust && `, granted by ${issuer} under ${trustInWords(trust)}`,
    trust?.when && `, which holds when ${JSON.stringify(trust.when)}`,
    trust?.expiresAt && `, which ends at ${trust.expiresAt}`,
    obstacle && `  <- blocked: ${OBSTACLES[obstacle]}`,
  ];
  return `  ${to} ${verb} ${nameInWords(what)}${terms.filter(Boolean).join('')}`;
}

/** The reason, and then a line for each grant. */
export function explanationLines({ allowed, reason, chain, blocked }: Explanation): string[] {
  return [
    `${allowed ? 'Allowed' : 'Denied'}: ${reason}`,
    ...(blocked ? ['The nearest chain:'] : []),
    ...(blocked ?? chain).map(lineOf),
  ];
}
