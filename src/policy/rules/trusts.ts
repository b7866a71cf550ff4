import type { ChangeOf } from './changes';
import { CttmError } from '../../base/errors';
import type { TrustRef, TrustType } from '../facts/facts';
import { sameName } from '../facts/names';
import { covers, findTrust, trustInWords, typesOn } from '../facts/trusts';
import { sameJson } from '../../base/values';
import { existingName, existingTenant, type View } from '../facts/view';
import type { Work } from '../../base/work';
import type { Context } from './context';
import { requireOwnUnreserved } from './names';

function requireTypeOn(view: View, type: TrustType): void {
  const on = typesOn(view);
  if (!on.includes(type)) {
    throw new CttmError(
      'invalid',
      `Trusts of type ${type} are turned off here. The types that are on: ${on.join(', ') || 'none'}.`,
    );
  }
}

/** Names a trust as facts spell it, whether or not it exists. */
function refTo(view: View, trustor: string, trustee: string, type: TrustType): TrustRef {
  if (sameName(trustor, trustee)) {
    throw new CttmError('invalid', `${trustor} always trusts itself, and cannot state so. Name another tenant.`);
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

export function* stateTrust(context: Context, trustor: string, change: ChangeOf<'trust'>): Work<void> {
  const { draft } = context;
  const ref = refTo(draft, trustor, change.trustee, change.type);
  requireTypeOn(draft, ref.type);
  for (const name of change.scope ?? []) requireOwnUnreserved(trustor, name);
  existingTenant(draft, ref.trustee);
  const scope = change.scope && [...new Set(change.scope.map((name) => existingName(draft, name).name))].sort();
  const isAsBefore = sameJson(scope, findTrust(draft, ref)?.scope);
  draft.put({ kind: 'trust', ...ref, scope, expiresAt: change.expiresAt, suspended: change.suspended ?? false });
  // So suspending is one step, however many grants rest on the trust.
  if (!isAsBefore) yield* deleteUncovered(context, ref);
}

export function* removeTrust(context: Context, trustor: string, change: ChangeOf<'untrust'>): Work<void> {
  const { draft } = context;
  const ref = refTo(draft, trustor, change.trustee, change.type);
  // A trust whose type is off can still be ended, or it would wake when the type is turned on.
  if (!findTrust(draft, ref)) requireTypeOn(draft, ref.type);
  draft.delete({ kind: 'trust', ...ref });
  yield* deleteUncovered(context, ref);
}

export function* answerTrust(context: Context, trustee: string, change: ChangeOf<'accept' | 'decline'>): Work<void> {
  const { draft } = context;
  const ref = refTo(draft, change.trustor, trustee, change.type);
  const exists = findTrust(draft, ref) !== undefined;
  if (!exists || change.op === 'accept') requireTypeOn(draft, ref.type);
  if (!exists)
    throw new CttmError('not_found', `${trustInWords(ref)} does not exist. ${ref.trustor} must state it first.`);
  draft.put({ kind: 'answer', ...ref, answer: change.op === 'accept' ? 'accepted' : 'declined' });
  if (change.op === 'decline') yield* deleteUncovered(context, ref);
}

export function setTrustTypes({ draft }: Context, types: readonly TrustType[]): void {
  const trustTypes = [...new Set(types)].sort();
  if (trustTypes.join() !== typesOn(draft).join()) draft.put({ kind: 'settings', trustTypes });
}
