import { object, oneOf, optional, text, type TypeOf } from '../../base/shapes';
import { defined } from '../../base/values';
import { indexEntriesOf } from '../facts/scim';
import { type Kind, need, nobody, nothing, OF_ITS_TENANT } from './kind';
import { PROVIDERS_OWN } from './scim-resource';
import { named, phrase } from './words';

/** What is left of a user whom SCIM deleted or renamed: enough to know the person at a sign-in. */
export interface ScimTombstoneFact {
  kind: 'scimTombstone';
  tenant: string;
  id: string;
  user: string;
  userName: string;
  externalId?: string;
  /** The ids of the user's bindings. */
  bindings: string[];
  /** An admin had suspended the user. */
  suspended?: true;
  /** The user is still there, and SCIM renamed it while an admin had it suspended. This counts for as long as that does. */
  renamed?: true;
}

const shape = object({ user: text, renamed: optional(oneOf(true)) });

export const scimTombstone: Kind<ScimTombstoneFact, 'tenant' | 'id', TypeOf<typeof shape>> = {
  ...OF_ITS_TENANT,
  id: ({ tenant, id }) => `scimTombstone\t${tenant}\t${id}`,
  // Not its tenant, whose list of anchored facts must stay short. `deleteTenant` finds it by an index entry.
  anchors: (fact) => [...(fact.renamed ? [fact.user] : []), ...indexEntriesOf(fact)],
  withoutName: nothing,
  bytes: (fact) => 1_200 + 4 * JSON.stringify(fact).length,
  affects: nobody,
  needs: () => [need(2, "SCIM's records")],
  shape,
  show: ({ user, renamed }) => defined({ user, renamed }),
  mentions: ({ user }) => [user],
  words: ({ user, renamed }) => ({
    subject: phrase`record that SCIM ${renamed ? 'renamed' : 'deleted'} ${named(user)}`,
    details: [renamed ? 'the former name stays suspended with the user' : 'which keeps the person from signing in'],
  }),
  inFile: 'omitted',
  exceptions: PROVIDERS_OWN,
};
