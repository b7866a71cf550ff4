import { CttmError } from '../../base/errors';
import { isMembership, TRUST_TYPES, type TrustType } from '../facts/facts';
import type { StatedGrant } from './statement';
import type { Work } from '../../base/work';
import { NO_CONDITION } from './conditions';
import type { Context } from './context';
import { findGrant, grant } from './grants';
import { warnOfWiderGrant } from './restating';

/** Rests a grant on the first trust that covers it, live or not, so that a file can suspend a trust and keep its grants. */
function* restore(context: Context, issuer: string, stated: StatedGrant, restsOn: TrustType | undefined): Work<void> {
  for (const restOn of stated.via ? [stated.via] : [...(restsOn ? [restsOn] : []), ...TRUST_TYPES]) {
    try {
      return yield* grant(context, issuer, { ...stated, restOn, isRestored: true });
    } catch (error) {
      if (!(error instanceof CttmError) || error.code !== 'no_trust') throw error;
    }
  }
  // No trust will do, and the ordinary rule says why.
  yield* grant(context, issuer, stated);
}

/** Makes a grant as a file states it. One that is already so is left alone, also while it lies dormant. */
export function* stateGrant(context: Context, issuer: string, stated: StatedGrant, byOperator: boolean): Work<void> {
  const { what, to, via, expiresAt, byRule, when } = stated;
  const old = findGrant(context.draft, issuer, stated);
  if (old && old.expiresAt === expiresAt && old.byRule === byRule && old.via === (via ?? old.via) && old.when === when)
    return;
  if (byRule && !isMembership(stated)) {
    throw new CttmError('invalid', `Sign-in rules make only memberships. Remove byRule from the grant of ${what}.`);
  }
  const whole = { ...stated, when: when ?? NO_CONDITION };
  yield* byOperator ? restore(context, issuer, whole, old?.via) : grant(context, issuer, whole);

  warnOfWiderGrant(context, issuer, old, stated);
  const restsOn = via && findGrant(context.draft, issuer, stated)?.via;
  if (restsOn !== via) {
    const instead = restsOn ? `the ${restsOn} one` : 'none';
    throw new CttmError(
      'invalid',
      `The grant of ${what} to ${to} cannot rest on a ${via} trust, and would rest on ${instead}. Remove via.`,
    );
  }
}
