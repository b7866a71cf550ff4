import { CttmError } from '../../base/errors';
import { type Caller, requireUnlimited } from '../decisions/callers';
import type { BindingFact, NameFact } from '../facts/facts';
import { fullName, localOf, tenantOf } from '../facts/names';
import { tombstonesBy } from '../facts/provisioned';
import { existingName, existingTenant, type View } from '../facts/view';
import type { Context } from './context';
import { requireOwnUnreserved } from './names';

/** Bindings count against no quota, so a tenant that keeps changing its provider must not pile them up. */
export const MOST_BINDINGS = 4;

/** The ids that one provider sent for a person, the most reliable first. There may be none. */
export interface StableIds {
  provider: string;
  ids: string[];
  /** One of them that is bound beside the first, because the provider's SCIM client knows only this one. */
  forScim?: Binding;
}

export type Binding = Pick<BindingFact, 'provider' | 'id'>;

export function bindingsOf(view: View, user: string): BindingFact[] {
  return [...view.anchoredAt(user)].filter((fact) => fact.kind === 'binding');
}

export function isBound(view: View, user: string, provider: string): boolean {
  return bindingsOf(view, user).some((binding) => binding.provider === provider);
}

/** The user that is bound to one of a person's ids. */
export function boundUser(view: View, tenant: string, { ids }: StableIds): NameFact | undefined {
  const binding = ids.map((id) => view.find({ kind: 'binding', tenant, id })).find(Boolean);
  return binding && view.name(binding.user);
}

/** It never moves a binding, to another person or to another user. To make room, it spares the provider `inUse`. */
export function bind({ draft }: Context, user: string, { provider, id }: Binding, inUse?: string): void {
  const tenant = tenantOf(user);
  const holder = draft.find({ kind: 'binding', tenant, id })?.user;
  if (holder === user) return;
  if (holder !== undefined || isBound(draft, user, provider)) {
    const fault = holder ? `That person is bound to ${holder}` : `${user} is bound to another person at that provider`;
    throw new CttmError('conflict', `${fault}. Unbind that user first.`, { reason: 'already_bound' });
  }
  const held = bindingsOf(draft, user).sort((a, b) => Number(b.provider === inUse) - Number(a.provider === inUse));
  for (const surplus of held.slice(MOST_BINDINGS - 1)) draft.delete(surplus);
  draft.put({ kind: 'binding', tenant, id, provider, user });
}

/** Lets SCIM find the user, whenever it comes. */
export function bindForScim(context: Context, user: string, { provider, forScim }: StableIds): void {
  const { draft } = context;
  if (!forScim || isBound(draft, user, forScim.provider)) return;
  if (!draft.find({ kind: 'binding', tenant: tenantOf(user), id: forScim.id })) bind(context, user, forScim, provider);
}

/** For a policy file. Whoever can bind a user to their own id becomes that user. */
export function stateBinding(context: Context, name: string, binding: Binding, caller: Caller | 'operator'): void {
  const { draft, moment } = context;
  const user = existingName(draft, name).name;
  if (draft.find({ kind: 'binding', tenant: tenantOf(user), id: binding.id })?.user === user) return;
  requireUnlimited(draft, caller, 'bind a user to a person', moment);
  bind(context, user, binding);
}

/** Whoever next signs in under the user's name becomes that user, with all that it holds. Also after SCIM deleted it. */
export function unbindUser(
  { draft, moment }: Context,
  tenant: string,
  name: string,
  caller: Caller | 'operator',
): void {
  requireUnlimited(draft, caller, 'let another person sign in as a user', moment);
  requireOwnUnreserved(tenant, name);
  const home = existingTenant(draft, tenant).name;
  const user = draft.name(name)?.name ?? fullName('user', localOf(name), home);
  // Former names go with the suspension, which unbinding does not lift.
  const tombstones = [...tombstonesBy(draft, home, 'name', user)].filter(
    ({ renamed }) => !renamed || !draft.name(user),
  );
  const ties = [...bindingsOf(draft, user), ...tombstones];
  if (ties.length === 0) existingName(draft, name);
  for (const tie of ties) draft.delete(tie);
  if (ties.length === 0) draft.hasMissedRemoval = true;
}
