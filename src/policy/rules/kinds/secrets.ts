import type { InvitationFact, KeyFact, ScimKeysFact } from '../../facts/facts';
import { revokeInvitation } from '../invitations';
import { revokeKey } from '../keys';
import { revokeScimKey } from '../scim-keys';
import { cannot, type Undoing, type Undone } from './undoing';

// An undo revokes a secret that was issued. It never makes one work again, since it may have been revoked for a leak.

const NO_KEY = 'A key cannot be brought back or widened. Issue a new one.';

export function undoKey({ context, tenant }: Undoing, { fact, before }: Undone<KeyFact>): void {
  if (before) throw cannot(NO_KEY);
  revokeKey(context, tenant, fact.id);
}

export function undoInvitation({ context, tenant }: Undoing, { fact, before }: Undone<InvitationFact>): void {
  if (before) throw cannot('An invitation cannot be brought back. Make a new one.');
  revokeInvitation(context, tenant, fact.id);
}

export function undoScimKeys({ context, tenant, leave }: Undoing, { before, after }: Undone<ScimKeysFact>): void {
  const only = (here?: ScimKeysFact, there?: ScimKeysFact): string[] =>
    (here?.keys ?? []).map(({ id }) => id).filter((id) => !there?.keys.some((key) => key.id === id));
  for (const id of only(after, before)) revokeScimKey(context, tenant, id);
  if (only(before, after).length > 0) leave(NO_KEY);
}
