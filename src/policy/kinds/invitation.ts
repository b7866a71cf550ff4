import { object, optional, text, time, type TypeOf } from '../../base/shapes';
import { defined, showTime } from '../../base/values';
import { tenantOf } from '../facts/names';
import { bytesWith, type Kind, need, nobody, nothing } from './kind';
import { expiry, named, phrase } from './words';

export interface InvitationFact {
  kind: 'invitation';
  id: string;
  role: string;
  hash: string;
  /** None for the operator. */
  maker?: { user: string; born?: number; keyId?: string; roles?: readonly string[] };
  createdAt: number;
  expiresAt: number;
}

export const shownInvitation = object({
  id: text,
  role: text,
  maker: optional(text, 'None for the operator.'),
  createdAt: time,
  expiresAt: time,
});
export type ShownInvitation = TypeOf<typeof shownInvitation>;

export function showInvitation({ id, role, maker, createdAt, expiresAt }: InvitationFact): ShownInvitation {
  const times = { createdAt: showTime(createdAt) as string, expiresAt: showTime(expiresAt) as string };
  return defined({ id, role, maker: maker?.user, ...times });
}

const namesIn = ({ role }: InvitationFact): string[] => [tenantOf(role), role];

export const invitation: Kind<InvitationFact, 'id', ShownInvitation> = {
  id: ({ id }) => `invitation\t${id}`,
  parties: ({ role }) => [tenantOf(role)],
  namesInRef: nothing,
  anchors: namesIn,
  withoutName: nothing,
  author: ({ role }) => tenantOf(role),
  charge: ({ role }) => [tenantOf(role), 'invitations'],
  bytes: () => bytesWith(),
  affects: nobody,
  needs: () => [need(2, 'an invitation')],
  shape: shownInvitation,
  show: showInvitation,
  mentions: namesIn,
  words: ({ id, role, expiresAt }) => ({
    subject: phrase`invitation ${id} to ${named(role)}`,
    terms: [expiry(expiresAt)],
  }),
  inFile: 'omitted',
  exceptions: { survivesExport: 'A file holds no secret, nor the hash of one.' },
};
