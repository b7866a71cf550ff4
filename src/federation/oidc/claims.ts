import { SignInFailure } from '../failure';
import type { Vouched } from '../identity';
import { SSO_LIMITS } from '../limits';

/** These are about the token, and not about the person. */
const PROTOCOL_CLAIMS = ['aud', 'exp', 'iat', 'nbf', 'nonce', 'at_hash', 'c_hash', 's_hash', 'jti', '_claim_sources'];
const DEEPEST = 3;
const SHORT_PATH = 100;

function isValue(value: unknown): boolean {
  // JSON has rounded a larger number, so it may stand for several people.
  if (typeof value === 'number') return Math.abs(value) <= Number.MAX_SAFE_INTEGER;
  return typeof value === 'boolean' || (typeof value === 'string' && value !== '');
}

/** Claims as attributes. A nested one is named by its path, such as `realm_access.roles`. */
export function attributesOf(claims: object): Vouched['attributes'] {
  let room: number = SSO_LIMITS.claimValues;
  function spend(count: number): void {
    if ((room -= count) >= 0) return;
    throw new SignInFailure('malformed', `The provider sent more than ${SSO_LIMITS.claimValues} claims and values.`);
  }
  function flatten(within: object, prefix: string, depth: number): Vouched['attributes'] {
    return Object.entries(within).flatMap(([name, value]: [string, unknown]): Vouched['attributes'] => {
      if (depth === 0 && PROTOCOL_CLAIMS.includes(name)) return [];
      // Each nested claim repeats its parents' names, so long ones would multiply.
      spend(1 + (Array.isArray(value) ? value.length : 0) + Math.floor(prefix.length / SHORT_PATH));
      if (typeof value !== 'object' || value === null || Array.isArray(value)) {
        return [[prefix + name, [value].flat().filter(isValue).map(String)]];
      }
      return depth < DEEPEST ? flatten(value, `${prefix}${name}.`, depth + 1) : [];
    });
  }
  return flatten(claims, '', 0);
}
