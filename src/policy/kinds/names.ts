import { flag, list, number, object, oneOf, optional, record, text, type TypeOf, union } from '../../base/shapes';
import { defined } from '../../base/values';
import type { AttributeValue } from '../conditions';
import { type NameKind, tenantOf } from '../facts/names';
import { type Charge, type Kind, need, nobody, none, nothing } from './kind';
import { named, phrase, SUSPENDED, typed } from './words';

// Users, roles and permissions. They are stored alike, and the graph keeps them as numbers.

export interface NameFact {
  kind: NameKind;
  name: string;
  /** Users only. Tells a user from an earlier one of the same name, whose sessions have ended. */
  born?: number;
  /** Users only. The identity at the home tenant's provider that this user is bound to. */
  subject?: string;
  /** Users only. For people to read. */
  label?: string;
  attributes?: Record<string, AttributeValue>;
  /** Users only. Who suspended it: provisioning resumes only whom it suspended. */
  suspended?: 'admin' | 'provisioning';
  /** Roles only. The tenant had this role before the catalog did, and it has become the catalog's. */
  adopted?: true;
}

export const shownUser = object({
  name: text,
  label: optional(text),
  attributes: optional(record(union(text, number, flag, list(text)))),
  suspended: optional(oneOf(true)),
});
export type ShownUser = TypeOf<typeof shownUser>;

export function showUser({ name, label, attributes, suspended }: NameFact): ShownUser {
  return defined({
    name,
    label,
    attributes: attributes && (structuredClone(attributes) as ShownUser['attributes']),
    suspended: suspended && (true as const),
  });
}

const shownName = object({ name: text, adopted: optional(oneOf(true)) });

const itself = ({ name }: { name: string }): string[] => [name];

/** What the three kinds have in common. */
export const anyName = {
  id: ({ kind, name }: Pick<NameFact, 'kind' | 'name'>): string => `${kind}\t${name}`,
  parties: ({ name }: NameFact): string[] => [tenantOf(name)],
  namesInRef: itself,
  anchors: none,
  withoutName: nothing,
  author: ({ name }: NameFact): string => tenantOf(name),
  charge: ({ name }: NameFact): Charge => [tenantOf(name), 'names'],
  bytes: ({ name, subject = '', label = '', attributes }: NameFact): number =>
    40 +
    2 * (name.length + subject.length + label.length) +
    (attributes ? 100 + 4 * JSON.stringify(attributes).length : 0),
  mentions: itself,
  inFile: 'custom' as const,
  exceptions: {},
};

export const user: Kind<NameFact, 'name', ShownUser> = {
  ...anyName,
  affects: ({ name }) => ({ on: 'user', name }),
  needs: ({ label, attributes, suspended }) => [
    Boolean(label || attributes || suspended) && need(2, "a user's label, attributes or suspension"),
  ],
  shape: shownUser,
  show: showUser,
  shownLength: (fact) => JSON.stringify(fact).length >> 6,
  words: ({ name, label, attributes, suspended }) => ({
    subject: phrase`user ${named(name)}`,
    terms: [
      label && phrase`label ${typed(label)}`,
      attributes && phrase`attributes ${typed(attributes)}`,
      suspended && SUSPENDED,
    ],
    unseenEdit: 'now bound to a subject',
  }),
};

export const role: Kind<NameFact, 'name', TypeOf<typeof shownName>> = {
  ...anyName,
  affects: ({ name }) => ({ on: 'role', name }),
  needs: ({ adopted }) => [adopted && need(2, 'a catalog')],
  shape: shownName,
  show: ({ name, adopted }) => defined({ name, adopted }),
  words: ({ name, adopted }) => ({ subject: phrase`role ${named(name)}`, terms: [adopted && "the catalog's"] }),
};

export const permission: Kind<NameFact, 'name', TypeOf<typeof shownName>> = {
  ...anyName,
  // Its grants come and go as facts of their own.
  affects: nobody,
  needs: none,
  shape: shownName,
  show: ({ name }) => ({ name }),
  words: ({ name }) => ({ subject: phrase`permission ${named(name)}` }),
};
