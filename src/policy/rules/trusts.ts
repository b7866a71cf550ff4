import { CttmError } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import type { TrustFact, TrustRef, TrustType } from '../facts/facts';
import { everyoneAt, fold, sameName } from '../facts/names';
import { answerTo, covers, findTrust, trustInWords, typesOn } from '../facts/trusts';
import { readList } from '../../base/values';
import { existingName, existingTenant, type View } from '../facts/view';
import type { Work } from '../../base/work';
import { conditionAfter } from './conditions';
import type { Context } from './context';
import { requireOwnUnreserved } from './names';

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
function refTo(view: View, trustor: string, trustee: string, type: TrustType): TrustRef {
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

export function* stateTrust(context: Context, trustor: string, change: StatedTrust): Work<void> {
  const { draft } = context;
  const ref = refTo(draft, trustor, change.trustee, change.type);
  requireTypeOn(draft, ref.type);
  const scope = change.scope && (yield* spelt(context, ref, change.scope));
  existingTenant(draft, ref.trustee);
  const old = findTrust(draft, ref);
  const when = conditionAfter(change.when, old?.when);
  draft.put({ kind: 'trust', ...ref, scope, expiresAt: change.expiresAt, suspended: change.suspended ?? false, when });
  // So suspending is one step, however many grants rest on the trust.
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
  yield* stateTrust(context, trustor, { ...ref, scope, suspended, expiresAt: expiresAt ?? undefined, when });
}

export function* removeTrust(context: Context, trustor: string, change: InTrustee): Work<void> {
  const { draft } = context;
  const ref = refTo(draft, trustor, change.trustee, change.type);
  // A trust whose type is off can still be ended, or it would wake when the type is turned on.
  if (!findTrust(draft, ref)) requireTypeOn(draft, ref.type);
  draft.delete({ kind: 'trust', ...ref });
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
