import { flag, object, optional, text, type TypeOf } from '../../base/shapes';
import { defined } from '../../base/values';
import { indexEntriesOf } from '../facts/scim';
import { type Exceptions, type Kind, need, nobody, nothing, OF_ITS_TENANT } from './kind';
import { named, phrase, typed } from './words';

export type ScimType = 'User' | 'Group';

/** As the SCIM client sent them. The policy reads only those that are named here. */
export interface ScimAttributes {
  [name: string]: unknown;
  userName?: string;
  displayName?: string;
  externalId?: string;
  active?: boolean;
  emails?: { value?: string }[];
}

/** What SCIM keeps of a user, or of a group. A group's members are the members of its role. */
export interface ScimResourceFact {
  kind: 'scimResource';
  tenant: string;
  /** A random UUID. */
  id: string;
  type: ScimType;
  /** The user, or the group's role. */
  name: string;
  attributes: ScimAttributes;
  createdAt: number;
  modifiedAt: number;
}

const shape = object({
  id: text,
  name: text,
  /** Its `userName`, or a group's `displayName`. */
  knownAs: text,
  active: optional(flag),
});

export const PROVIDERS_OWN: Exceptions = {
  isUndone: 'The provider writes it, and would not know of an undo.',
  survivesExport: 'The provider writes it, and a file leaves it alone.',
};

export const scimResource: Kind<ScimResourceFact, 'tenant' | 'id', TypeOf<typeof shape>> = {
  ...OF_ITS_TENANT,
  id: ({ tenant, id }) => `scimResource\t${tenant}\t${id}`,
  anchors: (fact) => [fact.name, ...indexEntriesOf(fact)],
  withoutName: nothing,
  // Each index entry takes a set of its own. `active` is free, so that no quota refuses a deactivation.
  bytes: ({ attributes: { active: _free, ...attributes } }) =>
    1_800 + 300 * (attributes.emails?.length ?? 0) + 3 * JSON.stringify(attributes).length,
  affects: nobody,
  needs: () => [need(2, "SCIM's records")],
  shape,
  show: ({ id, name, attributes: { userName, displayName = '', active } }) =>
    defined({ id, name, knownAs: userName ?? displayName, active }),
  mentions: ({ name }) => [name],
  words: ({ name, knownAs, active }) => ({
    subject: phrase`SCIM's record of ${named(name)}`,
    details: [phrase`known as ${typed(knownAs)}`, active === false && 'not active'],
  }),
  inFile: 'omitted',
  exceptions: PROVIDERS_OWN,
};
