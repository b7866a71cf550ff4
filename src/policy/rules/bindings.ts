import { CttmError } from '../../base/errors';
import { type Caller, requireUnlimited } from '../decisions/callers';
import type { BindingFact, NameFact } from '../facts/facts';
import { requireUpgraded } from '../facts/format';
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

/** It never moves a binding, to another person or to another user. */
export function bind({ draft }: Context, user: string, { provider, id }: Binding): void {
  requireUpgraded(draft, "a user's binding to its provider");
  const tenant = tenantOf(user);
  const holder = draft.find({ kind: 'binding', tenant, id })?.user;
  if (holder === user) return;
  if (holder !== undefined || isBound(draft, user, provider)) {
    const fault = holder ? `That person is bound to ${holder}` : `${user} is bound to another person at that provider`;
    throw new CttmError('conflict', `${fault}. Unbind that user first.`);
  }
  for (const spare of bindingsOf(draft, user).slice(MOST_BINDINGS - 1)) draft.delete(spare);
  draft.put({ kind: 'binding', tenant, id, provider, user });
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
  const ties = [...bindingsOf(draft, user), ...tombstonesBy(draft, home, 'name', user)];
  if (ties.length === 0) existingName(draft, name);
  for (const tie of ties) draft.delete(tie);
  if (ties.length === 0) draft.hasMissedRemoval = true;
}
