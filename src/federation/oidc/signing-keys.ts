import { setTimeout as sleep } from 'node:timers/promises';
import { compactVerify, createLocalJWKSet, errors, type JSONWebKeySet } from 'jose';
import { cite, SignInFailure } from '../failure';
import { type FetchRules, guardedFetch } from '../fetch';
import { SSO_LIMITS } from '../limits';

const KEPT_MS = 5 * 60_000;
/** Anyone can post a logout token with an unknown key, and each would cost a fetch. */
const BETWEEN_FETCHES_MS = 1_000;

type KeySet = ReturnType<typeof createLocalJWKSet>;

async function verifyWith(keys: KeySet, token: string): Promise<unknown> {
  try {
    return await compactVerify(token, keys);
  } catch (error) {
    if (!(error instanceof errors.JWKSMultipleMatchingKeys)) throw error;
    for await (const key of error) if (await compactVerify(token, key).catch(() => false)) return;
    throw new errors.JWSSignatureVerificationFailed();
  }
}

function refuse(error: unknown): never {
  if (error instanceof errors.JWKSNoMatchingKey) {
    throw new SignInFailure(
      'unknown_certificate',
      'The token is signed with a key that the provider does not publish.',
    );
  }
  throw new SignInFailure(
    'bad_signature',
    `The token's signature cannot be accepted: ${cite((error as Error).message)}.`,
  );
}

/** A provider's published keys. openid-client's own copy refuses a new key for up to a minute. */
export class SigningKeys {
  private kept: { keys: KeySet; at: number } | undefined;
  private next: Promise<KeySet> | undefined;
  private lastFetchAt = -Infinity;

  constructor(
    private readonly url: string,
    private readonly rules: FetchRules,
  ) {}

  /** Checks a token's signature, and none of its claims. */
  async verify(token: string): Promise<void> {
    const { kept } = this;
    if (kept && performance.now() - kept.at < KEPT_MS) {
      const isVerified = await verifyWith(kept.keys, token).then(
        () => true,
        () => false,
      );
      if (isVerified) return;
    }
    const keys = await (this.next ??= this.fetchSoon().finally(() => (this.next = undefined)));
    await verifyWith(keys, token).catch(refuse);
  }

  private async fetchSoon(): Promise<KeySet> {
    await sleep(Math.max(0, this.lastFetchAt + BETWEEN_FETCHES_MS - performance.now()));
    this.lastFetchAt = performance.now();
    const headers = { accept: 'application/json, application/jwk-set+json' };
    const response = await guardedFetch(this.url, { method: 'GET', headers }, this.rules);
    const set = (await response.json().catch(() => undefined)) as JSONWebKeySet | undefined;
    if (response.status !== 200 || !Array.isArray(set?.keys) || set.keys.length > SSO_LIMITS.signingKeys) {
      throw new SignInFailure(
        'provider_unreachable',
        `${cite(this.url)} answered with status ${response.status}, and not with a set of at most ${SSO_LIMITS.signingKeys} keys.`,
      );
    }
    this.kept = { keys: createLocalJWKSet(set), at: performance.now() };
    return this.kept.keys;
  }
}
