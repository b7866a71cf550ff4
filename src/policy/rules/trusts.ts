import { CttmError } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import type { TrustFact, TrustRef, TrustType } from '../facts/facts';
import { everyoneAt, fold, isOnResource, sameName, tenantOf, wholeOf } from '../facts/names';
import { answerTo, covers, findTrust, trustInWords, typesOn } from '../facts/trusts';
import { readList, someOf } from '../../base/values';
import { existingName, existingTenant, type View } from '../facts/view';
import { collect, type Work } from '../../base/work';
import { conditionAfter } from './conditions';
import type { Context } from './context';
import { requireOwnUnreserved } from './names';
import { scopeEntriesOf, scopeEntry } from '../facts/scopes';

type InTrustee = Omit<TrustRef, 'trustor'>;

export interface StatedTrust extends InTrustee {
  scope?: string[];
  expiresAt?: number;
  suspended?: boolean;
  when?: string;
}

/** `null` takes a term away. */
interface TrustUpdate extends Omit<StatedTrust, 'scope' | 'expiresAt'> {
  scope?: string[] | null;
  addToScope?: string[];
  removeFromScope?: string[];
  expiresAt?: number | null;
}

function requireTypeOn(view: View, type: TrustType): void {
  const on = typesOn(view);
  if (!on.includes(type)) {
    throw new CttmError(
      'invalid',
      `Trusts of type ${type} are turned off here. The types that are on: ${on.join(', ') || 'none'}.`,
      { reason: 'trust_type_off' },
    );
  }
}

/** Names a trust as facts spell it, whether or not it exists. */
export function refTo(view: View, trustor: string, trustee: string, type: TrustType): TrustRef {
  if (sameName(trustor, trustee)) {
    throw new CttmError('invalid', `${trustor} always trusts itself, and cannot state so. Name another tenant.`, {
      reason: 'own_tenant',
    });
  }
  return { trustor: view.tenant(trustor)?.name ?? trustor, trustee: view.tenant(trustee)?.name ?? trustee, type };
}

function* deleteUncovered({ draft }: Context, ref: TrustRef): Work<void> {
  const trust = findTrust(draft, ref);
  for (const grant of draft.grantsOn(ref)) {
    if (!trust || !covers(draft, trust, grant)) draft.delete(grant);
    yield;
  }
}

/** A scope's names as facts spell them, sorted. */
function* spelt({ draft }: Context, { trustor, trustee, type }: TrustRef, scope: readonly string[]): Work<string[]> {
  for (const name of scope) {
    if (type === 'beta' && isOnResource(name)) {
      throw new CttmError('invalid', `A beta trust's scope lists those who may receive, and ${name} receives nothing.`);
    }
    const isOwnEveryone = type === 'beta' && sameName(name, everyoneAt(trustor));
    if (!isOwnEveryone) requireOwnUnreserved(trustor, name);
    yield;
  }
  existingTenant(draft, trustee);
  const names = new Set<string>();
  for (const name of scope) {
    names.add(existingName(draft, name).name);
    yield;
  }
  return [...names].sort();
}

/** Takes one role on a resource out of a scope, with the grants that only it covered. */
export function* dropScopeEntry({ draft }: Context, ref: TrustRef, role: string): Work<void> {
  draft.delete(scopeEntry(ref, role));
  const trust = findTrust(draft, ref);
  for (const grant of draft.grantsOf(role, 'role')) {
    const restsOnIt = grant.via === ref.type && tenantOf(grant.to) === ref.trustee;
    if (restsOnIt && !(trust && covers(draft, trust, grant))) draft.delete(grant);
    yield;
  }
}

/**
 * What becomes of the roles on a resource that a scope had, and that the stated one lacks. People have shared them
 * one by one, so whoever states a scope may not know of them. `needs` refuses, and names the option that would drop them.
 */
export type Unlisted = 'keep' | 'drop' | { needs: 'force' | 'prune' };

export const unlessForced = ({ force }: Context): Unlisted => (force ? 'drop' : { needs: 'force' });

function* settleUnlisted(context: Context, ref: TrustRef, scope: string[] | undefined, unlisted: Unlisted): Work<void> {
  if (scope && unlisted === 'keep') return;
  const listed = new Set(scope);
  const entries = yield* collect(scopeEntriesOf(context.draft, ref), ({ role }) => !listed.has(role));
  if (entries.length > 0 && unlisted !== 'drop') {
    const remedy =
      unlisted === 'keep'
        ? 'Keep a scope, or unshare first'
        : `Add to the scope instead, or repeat this with ${unlisted.needs}`;
    const roles = someOf(entries.map(({ role }) => role));
    throw new CttmError('conflict', `This would drop ${roles} from ${trustInWords(ref)}. ${remedy}.`, {
      reason: 'shares_dropped',
    });
  }
  for (const { role } of entries) {
    yield* dropScopeEntry(context, ref, role);
    yield;
  }
}

export function* stateTrust(context: Context, trustor: string, change: StatedTrust, unlisted: Unlisted): Work<void> {
  const { draft } = context;
  const ref = refTo(draft, trustor, change.trustee, change.type);
  requireTypeOn(draft, ref.type);
  const names = change.scope && (yield* spelt(context, ref, change.scope));
  existingTenant(draft, ref.trustee);
  const old = findTrust(draft, ref);
  const when = conditionAfter(change.when, old?.when);
  const scope = names?.filter((name) => !isOnResource(name));
  draft.put({ kind: 'trust', ...ref, scope, expiresAt: change.expiresAt, suspended: change.suspended ?? false, when });
  for (const name of names ?? []) {
    if (isOnResource(name)) draft.put(scopeEntry(ref, name));
    yield;
  }
  yield* settleUnlisted(context, ref, names, unlisted);
  // So suspending or sharing is one step, however many grants rest on the trust.
  if (scope?.join('\t') !== old?.scope?.join('\t')) yield* deleteUncovered(context, ref);
}

function editedScope(trust: TrustFact, change: TrustUpdate): string[] | undefined {
  const { scope = trust.scope, addToScope = [], removeFromScope = [] } = change;
  if (addToScope.length + removeFromScope.length === 0) return scope ?? undefined;
  if (!scope) {
    throw new CttmError(
      'invalid',
      `${trustInWords(trust)} has no scope to add to or remove from. Give it one with scope, which lists all that it is to cover.`,
      { reason: 'trust_has_no_scope' },
    );
  }
  const removed = new Set(removeFromScope.map(fold));
  const both = addToScope.find((name) => removed.has(fold(name)));
  if (both) throw new CttmError('invalid', `${both} is in both addToScope and removeFromScope. Keep one.`);
  const names = new Map([...scope, ...addToScope].map((name) => [fold(name), name]));
  for (const name of removed) names.delete(name);
  return readList([...names.values()], 'scope', LIMITS.namesInScope) as string[];
}

/** Changes only what is named. */
export function* updateTrust(context: Context, trustor: string, change: TrustUpdate): Work<void> {
  const ref = refTo(context.draft, trustor, change.trustee, change.type);
  const trust = findTrust(context.draft, ref);
  if (!trust)
    throw new CttmError('not_found', `${trustInWords(ref)} does not exist. State it first.`, {
      reason: 'trust_missing',
    });
  const { suspended = trust.suspended, expiresAt = trust.expiresAt, when } = change;
  const scope = editedScope(trust, change);
  const stated = { ...ref, scope, suspended, expiresAt: expiresAt ?? undefined, when };
  yield* stateTrust(context, trustor, stated, change.scope === undefined ? 'keep' : unlessForced(context));
  const inScope = new Set(scope?.map(fold));
  for (const name of change.removeFromScope ?? []) {
    const role = isOnResource(name) ? context.draft.name(name) : undefined;
    if (role) yield* dropScopeEntry(context, ref, role.name);
    if (role && inScope.has(fold(wholeOf(role.name)))) {
      context.draft.warn(
        `${trustInWords(ref)} still covers ${role.name}, since its scope names ${wholeOf(role.name)}.`,
      );
    }
    yield;
  }
}

export function* removeTrust(context: Context, trustor: string, change: InTrustee): Work<void> {
  const { draft } = context;
  const ref = refTo(draft, trustor, change.trustee, change.type);
  // A trust whose type is off can still be ended, or it would wake when the type is turned on.
  if (!findTrust(draft, ref)) requireTypeOn(draft, ref.type);
  draft.delete({ kind: 'trust', ...ref });
  for (const entry of scopeEntriesOf(draft, ref)) {
    draft.delete(entry);
    yield;
  }
  yield* deleteUncovered(context, ref);
}

export function* answerTrust(
  context: Context,
  trustee: string,
  change: Omit<TrustRef, 'trustee'> & { op: 'accept' | 'decline' },
): Work<void> {
  const { draft } = context;
  const ref = refTo(draft, change.trustor, trustee, change.type);
  // An acceptance outlasts its trust, so it must be possible to take it back when the trust is gone.
  const canDecline = change.op === 'decline' && answerTo(draft, ref) !== undefined;
  const exists = canDecline || findTrust(draft, ref) !== undefined;
  if (!exists || change.op === 'accept') requireTypeOn(draft, ref.type);
  if (!exists)
    throw new CttmError('not_found', `${trustInWords(ref)} does not exist. ${ref.trustor} must state it first.`, {
      reason: 'trust_missing',
    });
  draft.put({ kind: 'answer', ...ref, answer: change.op === 'accept' ? 'accepted' : 'declined' });
  if (change.op === 'decline') yield* deleteUncovered(context, ref);
}

export function setTrustTypes({ draft }: Context, types: readonly TrustType[]): void {
  const trustTypes = [...new Set(types)].sort();
  if (trustTypes.join() !== typesOn(draft).join()) draft.put({ kind: 'settings', trustTypes });
}
