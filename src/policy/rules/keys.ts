import { type Caller, requireUnlimited } from '../decisions/callers';
import { CttmError, quote } from '../../base/errors';
import type { KeyFact } from '../facts/facts';
import { formatOf } from '../facts/format';
import { reaches } from '../decisions/holdings';
import { asPossible } from '../decisions/terms';
import { isEveryone, tenantOf } from '../facts/names';
import { Sight } from '../shown/sight';
import { existingName, type View } from '../facts/view';
import type { Work } from '../../base/work';
import type { Context } from './context';
import { requireOwnUnreserved } from './names';
import { reachesOnResource } from '../decisions/on-resources';
import { hasResourceTypes } from '../facts/resource-types';

export type KeyRequest = Omit<KeyFact, 'kind' | 'issuedBy' | 'createdAt'>;

/** The key with which a caller has come. */
function keyOf(view: View, caller: Caller | 'operator'): KeyFact | undefined {
  return caller === 'operator' || caller.keyId === undefined ? undefined : view.find({ kind: 'key', id: caller.keyId });
}

/** Refuses a key of any kind that would outlast the key with which it is issued. */
export function requireEndsInTime(view: View, expiresAt: number | undefined, caller: Caller | 'operator'): void {
  if ((expiresAt ?? Infinity) <= (keyOf(view, caller)?.expiresAt ?? Infinity)) return;
  throw new CttmError(
    'forbidden',
    'A key that expires can issue only keys that expire no later. Give an earlier expiresAt.',
    { reason: 'limited_key' },
  );
}

/** Whom a new key records as its issuer. Formats before 3 have no place for that. */
export function keyIssuerOf(view: View, caller: Caller | 'operator'): string | undefined {
  return caller === 'operator' || formatOf(view) < 3 ? undefined : existingName(view, caller.user).name;
}

function requireNoWider(key: KeyRequest, parent: KeyFact): void {
  const { roles } = parent;
  if (roles && (key.user !== parent.user || !key.roles?.every((role) => roles.includes(role)))) {
    throw new CttmError(
      'forbidden',
      'A key that is limited to some roles can issue keys only for its own user, limited to roles among its own.',
      { reason: 'limited_key' },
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
  function* holds(role: string): Work<boolean> {
    if (yield* reaches(draft, holder, role, circumstances)) return true;
    // A key that is limited to a role carries it on every resource.
    return hasResourceTypes(draft) && (yield* reachesOnResource(draft, holder.name, role, circumstances, undefined));
  }
  const roles = new Set<string>();
  for (const name of names) {
    const role = draft.name(name)?.name;
    const isHeld = role && !isEveryone(role) && (yield* holds(role));
    if (!isHeld || (caller !== 'operator' && !(yield* sight.shows(role)))) {
      throw new CttmError(
        'invalid',
        `${user} does not hold ${name}, as far as ${sight.viewer} is shown. Limit the key to roles that its user holds.`,
        { reason: 'role_not_held' },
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

  const parent = keyOf(draft, caller);
  if (parent) requireNoWider(key, parent);
  else requireUnlimited(draft, caller, 'issue a key', moment);
  requireEndsInTime(draft, key.expiresAt, caller);
  if (draft.find({ kind: 'key', id: key.id }))
    throw new CttmError('conflict', `The key id ${quote(key.id)} is taken. Try again.`);
  draft.put({ kind: 'key', ...key, issuedBy: keyIssuerOf(draft, caller), createdAt: moment.now });
}

/** Another tenant's key counts as one that is not there. */
export function revokeKey({ draft }: Context, tenant: string, id: string): void {
  const key = draft.find({ kind: 'key', id });
  if (key && tenantOf(key.user) === tenant) draft.delete(key);
  else draft.hasMissedRemoval = true;
}
