import { list, object, optional, text, time, type TypeOf } from '../../base/shapes';
import { defined, showTime } from '../../base/values';
import { tenantOf } from '../facts/names';
import { bytesWith, type Kind, need, nobody, nothing } from './kind';
import { expiry, listed, named, phrase, typed } from './words';

export interface KeyFact {
  kind: 'key';
  id: string;
  user: string;
  hash: string;
  label?: string;
  roles?: string[];
  /** The user who issued it. None for the operator, and before format 3. */
  issuedBy?: string;
  createdAt: number;
  expiresAt?: number;
}

export const shownKey = object({
  id: text,
  user: text,
  label: optional(text),
  roles: optional(list(text)),
  issuedBy: optional(text, 'None for the operator, and for a key from before format 3.'),
  createdAt: time,
  expiresAt: optional(time),
});
export type ShownKey = TypeOf<typeof shownKey>;

export function showKey({ id, user, label, roles, issuedBy, createdAt, expiresAt }: KeyFact): ShownKey {
  const times = { createdAt: showTime(createdAt) as string, expiresAt: showTime(expiresAt) };
  return defined({ id, user, label, roles: roles?.slice(), issuedBy, ...times });
}

const namesIn = ({ user, roles = [] }: KeyFact): string[] => [tenantOf(user), user, ...roles];

export const key: Kind<KeyFact, 'id', ShownKey> = {
  id: ({ id }) => `key\t${id}`,
  parties: ({ user }) => [tenantOf(user)],
  // It may be limited to roles of other tenants.
  touches: namesIn,
  namesInRef: nothing,
  anchors: namesIn,
  withoutName: (fact, name) =>
    fact.user === name ? undefined : { ...fact, roles: fact.roles?.filter((role) => role !== name) },
  author: ({ user }) => tenantOf(user),
  charge: ({ user }) => [tenantOf(user), 'keys'],
  bytes: ({ roles }) => bytesWith(roles),
  affects: nobody,
  needs: ({ issuedBy }) => [issuedBy !== undefined && need(3, 'who issued a key')],
  shape: shownKey,
  show: showKey,
  shownLength: ({ roles = [] }) => roles.length,
  mentions: namesIn,
  words: ({ id, user, label, roles, expiresAt }) => ({
    subject: phrase`key ${id} of ${named(user)}`,
    terms: [roles && phrase`roles ${listed(roles)}`, expiry(expiresAt)],
    details: [label && phrase`label ${typed(label)}`],
  }),
  inFile: 'omitted',
  exceptions: { survivesExport: 'A file holds no secret, nor the hash of one.' },
};
