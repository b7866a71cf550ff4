import { type Caller, requireUnlimited } from '../decisions/callers';
import { CttmError, quote } from '../../base/errors';
import type { KeyFact } from '../facts/facts';
import { reaches } from '../decisions/holdings';
import { asPossible } from '../decisions/terms';
import { isEveryone, tenantOf } from '../facts/names';
import { Sight } from '../shown/sight';
import { existingName } from '../facts/view';
import type { Work } from '../../base/work';
import type { Context } from './context';
import { requireOwnUnreserved } from './names';

export type KeyRequest = Omit<KeyFact, 'kind' | 'createdAt'>;

function requireNoWider(key: KeyRequest, parent: KeyFact): void {
  const { roles } = parent;
  if (roles && (key.user !== parent.user || !key.roles?.every((role) => roles.includes(role)))) {
    throw new CttmError(
      'forbidden',
      'A key that is limited to some roles can issue keys only for its own user, limited to roles among its own.',
    );
  }
  if ((key.expiresAt ?? Infinity) > (parent.expiresAt ?? Infinity)) {
    throw new CttmError(
      'forbidden',
      'A key that expires can issue only keys that expire no later. Give an earlier expiresAt.',
    );
  }
}

/** A role that the tenant is not shown is refused like one that is not held, or guesses would find it. */
function* heldRoles(
  { draft, moment }: Context,
  user: string,
  names: string[],
  caller: Caller | 'operator',
): Work<string[]> {
  const holder = existingName(draft, user);
  const circumstances = asPossible(draft, holder, moment);
  const sight = new Sight(draft, tenantOf(user), moment);
  const roles = new Set<string>();
  for (const name of names) {
    const role = draft.name(name)?.name;
    const isHeld = role && !isEveryone(role) && (yield* reaches(draft, holder, role, circumstances));
    if (!isHeld || (caller !== 'operator' && !(yield* sight.shows(role)))) {
      throw new CttmError(
        'invalid',
        `${user} does not hold ${name}, as far as ${sight.viewer} is shown. Limit the key to roles that its user holds.`,
      );
    }
    roles.add(role);
  }
  return [...roles].sort();
}

export function* issueKey(
  context: Context,
  tenant: string,
  request: KeyRequest,
  caller: Caller | 'operator',
): Work<void> {
  const { draft, moment } = context;
  requireOwnUnreserved(tenant, request.user);
  const user = existingName(draft, request.user).name;
  const key = { ...request, user, roles: request.roles && (yield* heldRoles(context, user, request.roles, caller)) };

  const parent = caller !== 'operator' && caller.keyId !== undefined && draft.find({ kind: 'key', id: caller.keyId });
  if (parent) requireNoWider(key, parent);
  else if (caller !== 'operator') requireUnlimited(draft, caller, 'issue a key', moment);
  if (draft.find({ kind: 'key', id: key.id }))
    throw new CttmError('conflict', `The key id ${quote(key.id)} is taken. Try again.`);
  draft.put({ kind: 'key', ...key, createdAt: moment.now });
}

/** Another tenant's key counts as one that is not there. */
export function revokeKey({ draft }: Context, tenant: string, id: string): void {
  const key = draft.find({ kind: 'key', id });
  if (key && tenantOf(key.user) === tenant) draft.delete(key);
  else draft.hasMissedRemoval = true;
}
