import { object, text, type TypeOf } from '../../base/shapes';
import { type Kind, need, nobody, OF_ITS_TENANT } from './kind';

export interface SsoFact {
  kind: 'sso';
  tenant: string;
  /** What a rule matches on is federation's business; here only its role counts. */
  roleRules: { role: string }[];
  /** The rest is opaque to the policy, and never shown from here: it may hold a sealed secret. */
  settings: { [name: string]: unknown; createUsers?: boolean };
  /** A membership that a rule made lapses this long after the user's last sign-in. */
  lapseAfterMs?: number;
  /** The users' attributes that each sign-in sets. Where each comes from is federation's business. */
  attributes?: { name: string }[];
}

const shape = object({ tenant: text });

export const sso: Kind<SsoFact, 'tenant', TypeOf<typeof shape>> = {
  ...OF_ITS_TENANT,
  id: ({ tenant }) => `sso\t${tenant}`,
  anchors: ({ tenant, roleRules }) => [tenant, ...roleRules.map(({ role }) => role)],
  withoutName: (fact, name) => ({ ...fact, roleRules: fact.roleRules.filter(({ role }) => role !== name) }),
  bytes: (fact) => 2 * JSON.stringify(fact).length,
  affects: nobody,
  needs: ({ settings, lapseAfterMs, attributes }) => [
    Boolean(settings.signInRules) && need(2, 'sign-in rules'),
    lapseAfterMs !== undefined && need(2, 'memberships that lapse'),
    attributes && need(2, "users' attributes"),
  ],
  shape,
  show: ({ tenant }) => ({ tenant }),
  words: ({ tenant }) => ({ subject: `sign-in settings of ${tenant}` }),
  inFile: 'custom',
  exceptions: {
    isToldWithValues: 'The settings are opaque to the policy, and may hold a sealed secret.',
    isUndone: 'Sign-in settings are changed only on their own, where they can be tested.',
  },
};
