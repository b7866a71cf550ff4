import type { BindingFact, ScimResourceFact } from '../../facts/facts';
import { bind } from '../bindings';
import { updateUser } from '../users';
import { cannot, isBack, type Undoing, type Undone } from './undoing';

// Undoing what ties a user to its provider.

/** A user who comes back is the same person. Unbound, it would go to whoever next signed in under its name. */
export function undoBinding({ context, tenant }: Undoing, { before, now }: Undone<BindingFact>): void {
  if (before && now?.user === before.user) return;
  if (!before || !isBack(context, before.user))
    throw cannot("A binding is made by the user's sign-in, and removed under the sign-in settings.");
  if (!now) return bind(context, before.user, before);
  updateUser(context, tenant, { user: before.user, suspended: true });
  throw cannot(`That person now signs in as ${now.user}, so ${before.user} comes back suspended.`);
}

/** SCIM has been told that it is gone, and the person may have left meanwhile. */
export function undoScimResource({ context, tenant }: Undoing, { fact }: Undone<ScimResourceFact>): never {
  const { type, name } = fact;
  if (type === 'Group' || !isBack(context, name)) throw cannot(`SCIM no longer keeps ${name} up to date.`);
  updateUser(context, tenant, { user: name, suspended: true }, 'provisioning');
  throw cannot(`${name} comes back suspended, until SCIM creates it again or you resume it.`);
}
