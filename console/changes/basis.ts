import { listGrants, listTrusts } from '../api/policy';
import type { Grant, Trust, TrustRef } from '../api/types';
import { trustId, wholeNamesIn } from '../trusts';

// Some changes replace a whole thing with an edited copy of what the page shows. If the page is out
// of date, that would undo another admin's change. If-Match covers only the time since the preview.

/** Tells whether what a change was made from is still so. */
export type Basis = () => Promise<boolean>;

export const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

export function trustBasis(trust: Trust): Basis {
  const termsOf = (each: Trust): unknown => [
    trustId(each),
    each.scope && wholeNamesIn(each.scope),
    each.expiresAt,
    each.suspended,
    each.when,
  ];
  return async () => {
    const { items } = await listTrusts(trust.trustor, { partner: trust.trustee });
    return items.some((each) => isSame(termsOf(each), termsOf(trust)));
  };
}

/** Stating a trust that exists would replace its scope, and resume it. */
export function newTrustBasis({ trustor, trustee, type }: TrustRef): Basis {
  return async () => {
    const { items } = await listTrusts(trustor, { partner: trustee });
    if (!items.some((each) => each.trustor === trustor && each.type === type)) return true;
    throw new Error(`You have such a trust in ${trustee} already. To change it, close this and press “Edit” on it.`);
  };
}

/** Saving a grant that has been revoked would make it again. */
export function grantBasis(
  issuer: string,
  { what, to, expiresAt, when }: Pick<Grant, 'what' | 'to' | 'expiresAt' | 'when'>,
): Basis {
  return async () => {
    const { items } = await listGrants(issuer, { what, to, issuer });
    return items.some((each) => each.expiresAt === expiresAt && each.when === when);
  };
}
