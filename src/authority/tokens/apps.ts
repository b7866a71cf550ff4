import { hash } from 'node:crypto';
import { inOneStep } from '../../base/work';
import { randomSecret } from '../../base/random';
import { needsConsent } from '../../policy/decisions/tokens';
import type { TenantFact } from '../../policy/facts/facts';
import { isTenantName, sameName } from '../../policy/facts/names';
import { Budget } from '../../engine/work/budget';
import type { Engine } from '../../engine/engine';
import { recordsOf } from '../sso/records';
import { isCurrent, issueTimeOf, type Token } from './tokens';

// OAuth's code flow with PKCE (RFC 6749 and 7636). A tenant is one public client, whose id is its name.

const CODE_MS = 60_000;
const CODES_A_MINUTE = 120;

/** A tenant, with the addresses that it has registered for its apps. */
export type OauthClient = Pick<TenantFact, 'name' | 'born' | 'redirectUris'>;

/** Where a code was sent, and the digest of the verifier that alone redeems it. */
export interface CodeTerms {
  redirectUri: string;
  challenge: string;
}

export interface Redemption {
  code: string;
  verifier: string;
  tenant: string;
  redirectUri: string;
}

export const challengeOf = (verifier: string): string => hash('sha256', verifier, 'base64url');

const keyOf = (code: string): string => `oauth:code:${hash('sha256', code)}`;

/** The tenant that a client's id names, with its registered addresses. */
export async function clientNamed(engine: Engine, id: unknown): Promise<OauthClient | undefined> {
  return isTenantName(id) ? engine.read((view) => inOneStep(() => view.tenant(id)), new Budget(id)) : undefined;
}

export function mustAsk(engine: Engine, user: string, tenant: string): Promise<boolean> {
  return engine.read((view, moment) => inOneStep(() => needsConsent(view, user, tenant, moment)), new Budget(tenant));
}

/** Gives none once a user has had too many, since each takes room for a minute. */
export async function issueCode(engine: Engine, token: Token, terms: CodeTerms): Promise<string | undefined> {
  const records = recordsOf(engine);
  const count = await records.increment(`oauth:codes:${hash('sha256', token.holder.user)}`, 60_000);
  if (count > CODES_A_MINUTE) return undefined;
  const code = randomSecret();
  await records.set(keyOf(code), { ...terms, token }, CODE_MS);
  return code;
}

/** A code is spent by the first try, right or wrong. */
export async function redeemCode(engine: Engine, given: Redemption): Promise<Token | undefined> {
  const kept = await recordsOf(engine).take<CodeTerms & { token: Token }>(keyOf(given.code));
  if (!kept || kept.redirectUri !== given.redirectUri || kept.challenge !== challengeOf(given.verifier)) {
    return undefined;
  }
  const { tenant } = kept.token.holder.token;
  if (!sameName(tenant, given.tenant) || engine.moment().hasPassed(issueTimeOf(kept.token) + CODE_MS)) return undefined;
  if (!(await isCurrent(engine, kept.token))) return undefined;
  return (await clientNamed(engine, tenant))?.redirectUris?.includes(kept.redirectUri) ? kept.token : undefined;
}
