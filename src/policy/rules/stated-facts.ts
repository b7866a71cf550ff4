import { CttmError } from '../../base/errors';
import type { TrustRef } from '../facts/facts';
import type { Part, StatedAnswer, StatedName, StatedTrust } from './statement';
import { answerTo, findTrust } from '../facts/trusts';
import { sameJson } from '../../base/values';
import { existingTenant } from '../facts/view';
import type { Work } from '../../base/work';
import type { Context } from './context';
import { createName } from './names';
import { configureTenant, createTenant } from './tenants';
import { answerTrust, stateTrust } from './trusts';

// What is already as stated is left alone, also where the rules would no longer let it be made.

export function stateTenant(context: Context, { tenant, requireConsent, sponsor }: Part): void {
  const { draft } = context;
  if (!draft.tenant(tenant)) createTenant(context, tenant);
  configureTenant(context, tenant, requireConsent);
  if (sponsor === undefined) return;
  draft.put({ ...existingTenant(draft, tenant), sponsor: draft.tenant(sponsor)?.name ?? sponsor });
}

/** A file may bind a user who is not bound. It never loosens a binding or moves it. */
export function stateName(context: Context, tenant: string, { name, subject }: StatedName): void {
  const fact = createName(context, tenant, name);
  if (subject === undefined || subject === fact.subject) return;
  if (fact.subject !== undefined) {
    throw new CttmError(
      'conflict',
      `${fact.name} is bound to another subject at its identity provider. Remove subject here, or remove the user first.`,
    );
  }
  context.draft.put({ ...fact, subject });
}

/** Gives the trust if it has changed. */
export function* stateTrustOnce(context: Context, trustor: string, stated: StatedTrust): Work<TrustRef | undefined> {
  const { draft } = context;
  const ref = { trustor, trustee: existingTenant(draft, stated.trustee).name, type: stated.type };
  const spelt = new Set<string>();
  for (const name of stated.scope ?? []) yield void spelt.add(draft.name(name)?.name ?? name);
  const scope = stated.scope && [...spelt].sort();
  const { expiresAt, suspended } = stated;
  if (sameJson(findTrust(draft, ref), { kind: 'trust', ...ref, scope, expiresAt, suspended })) return undefined;
  yield* stateTrust(context, trustor, { op: 'trust', ...stated });
  return ref;
}

/** Gives the trust if its answer has changed. The operator may restore an answer that has outlived its trust. */
export function* stateAnswer(
  context: Context,
  trustee: string,
  { trustor, type, answer }: StatedAnswer,
  byOperator: boolean,
): Work<TrustRef | undefined> {
  const { draft } = context;
  const ref = { trustor: draft.tenant(trustor)?.name ?? trustor, trustee, type };
  if (answerTo(draft, ref) === answer) return undefined;
  if (byOperator && existingTenant(draft, trustor).name !== trustee && !findTrust(draft, ref)) {
    draft.put({ kind: 'answer', ...ref, answer });
  } else {
    yield* answerTrust(context, trustee, { op: answer === 'accepted' ? 'accept' : 'decline', trustor, type });
  }
  return ref;
}
