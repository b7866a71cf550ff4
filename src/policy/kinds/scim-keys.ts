import { list, object, text, type TypeOf } from '../../base/shapes';
import { defined, showTime } from '../../base/values';
import { type KeyFact, shownKey } from './key';
import { bytesWith, type Kind, need, nobody, nothing, OF_ITS_TENANT } from './kind';
import { phrase, typed } from './words';

export type ScimKey = Omit<KeyFact, 'kind' | 'user' | 'roles'>;

/** The keys of a tenant's SCIM client. There is at least one. */
export interface ScimKeysFact {
  kind: 'scimKeys';
  tenant: string;
  keys: ScimKey[];
}

const { user: _user, roles: _roles, ...scimKeyFields } = shownKey.fields;
export const shownScimKey = object(scimKeyFields);
export type ShownScimKey = TypeOf<typeof shownScimKey>;

export function showScimKey({ id, label, issuedBy, createdAt, expiresAt }: ScimKey): ShownScimKey {
  return defined({ id, label, issuedBy, createdAt: showTime(createdAt) as string, expiresAt: showTime(expiresAt) });
}

const shape = object({ tenant: text, keys: list(shownScimKey) });

export const scimKeys: Kind<ScimKeysFact, 'tenant', TypeOf<typeof shape>> = {
  ...OF_ITS_TENANT,
  id: ({ tenant }) => `scimKeys\t${tenant}`,
  withoutName: nothing,
  charge: nothing,
  bytes: () => bytesWith(),
  affects: nobody,
  needs: ({ keys }) => [
    need(2, 'a SCIM key'),
    keys.some(({ issuedBy }) => issuedBy !== undefined) && need(3, 'who issued a key'),
  ],
  shape,
  show: ({ tenant, keys }) => ({ tenant, keys: keys.map(showScimKey) }),
  words: ({ tenant, keys }) => ({
    subject: `SCIM keys of ${tenant}`,
    details: keys.map(({ id, label }) => (label ? phrase`${id} ${typed(label)}` : id)),
  }),
  inFile: 'omitted',
  exceptions: {
    isCharged: 'A tenant has one such fact, with a few keys at most.',
    survivesExport: 'A file holds no secret, nor the hash of one.',
  },
};
