import { CttmError } from '../../base/errors';
import type { TrustRef } from '../facts/facts';
import type { Part, StatedAnswer, StatedName, StatedTrust } from './statement';
import { answerTo, findTrust } from '../facts/trusts';
import { sameJson } from '../../base/values';
import { isCatalogName } from '../facts/catalog';
import { existingName, existingTenant } from '../facts/view';
import type { Work } from '../../base/work';
import type { Context } from './context';
import { createName } from './names';
import { warnOfWiderTrust } from './restating';
import { configureTenant, createTenant } from './tenants';
import { answerTrust, stateTrust } from './trusts';
import { updateUser } from './users';
import { NO_CONDITION } from './conditions';

// What is already as stated is left alone, also where the rules would no longer let it be made.

export function stateTenant(context: Context, { tenant, requireConsent, redirectUris, sponsor }: Part): void {
  const { draft } = context;
  if (!draft.tenant(tenant)) createTenant(context, tenant);
  configureTenant(context, tenant, { requireConsent, redirectUris });
  if (sponsor === undefined) return;
  draft.put({ ...existingTenant(draft, tenant), sponsor: draft.tenant(sponsor)?.name ?? sponsor });
}

/** A tenant has such a role only from before the catalog did, so only the operator can bring one back. */
function stateOwnRole({ draft }: Context, name: string, byOperator: boolean): void {
  const role = existingName(draft, name);
  if (!isCatalogName(draft, role.name)) return;
  if (!byOperator) throw new CttmError('forbidden', `${role.name} is the catalog's. Remove own, or use another name.`);
  draft.put({ kind: 'role', name: role.name });
}

/** What a file leaves out of a user stays. It may bind one who is not bound, but never loosens or moves a binding. */
export function stateName(context: Context, tenant: string, stated: StatedName, byOperator: boolean): void {
  const { name, subject, label, attributes, suspended } = stated;
  let fact = createName(context, tenant, name);
  if (stated.own) stateOwnRole(context, name, byOperator);
  if (label !== undefined || attributes || suspended !== undefined) {
    // Saying that a suspended user is suspended must not take the suspension over from provisioning.
    const isSoAlready = suspended === (fact.suspended !== undefined);
    updateUser(context, tenant, { user: name, label, attributes, suspended: isSoAlready ? undefined : suspended });
    fact = existingName(context.draft, name);
  }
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
  for (const name of stated.scope ?? []) {
    spelt.add(draft.name(name)?.name ?? name);
    yield;
  }
  const scope = stated.scope && [...spelt].sort();
  const { expiresAt, suspended, when } = stated;
  const old = findTrust(draft, ref);
  if (sameJson(old, { kind: 'trust', ...ref, scope, expiresAt, suspended, when })) return undefined;
  yield* stateTrust(context, trustor, { ...stated, when: when ?? NO_CONDITION });
  // A file that says nothing of a suspension reads as one that says false.
  const terms = { when, suspended: suspended || undefined };
  if (old) warnOfWiderTrust(context, old, terms, 'To keep a term, state it in the file.');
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
