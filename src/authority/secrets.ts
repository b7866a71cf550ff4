import { hash, randomBytes, timingSafeEqual } from 'node:crypto';
import { CttmError, quote } from '../base/errors';
import { randomSecret } from '../base/random';

// A secret is 256 random bits, so a fast hash is as safe as a slow one.
export const hashOf = (secret: string): string => hash('sha256', secret);

/** Secrets that are shown once. Each holds an id, under which only its hash is stored. */
export class SecretKind {
  private readonly shape: RegExp;

  constructor(
    readonly prefix: string,
    private readonly noun: string,
  ) {
    this.shape = new RegExp(`^${prefix}([0-9a-f]{16})_[\\w-]{43}$`);
  }

  make(): { id: string; secret: string; hash: string } {
    const id = randomBytes(8).toString('hex');
    const secret = `${this.prefix}${id}_${randomSecret()}`;
    return { id, secret, hash: hashOf(secret) };
  }

  /** What is stored for a secret, if it is the right one. */
  verify<F extends { hash: string }>(secret: unknown, find: (id: string) => F | undefined): F | undefined {
    const id = typeof secret === 'string' ? this.shape.exec(secret)?.[1] : undefined;
    const fact = id === undefined ? undefined : find(id);
    return fact && timingSafeEqual(Buffer.from(hashOf(secret as string)), Buffer.from(fact.hash)) ? fact : undefined;
  }

  readId(id: unknown): string {
    if (typeof id === 'string' && /^[0-9a-f]{16}$/.test(id)) return id;
    // Somebody who passes the secret itself must not find it in a log.
    const shown = typeof id === 'string' && /cttm[a-z]*_/.test(id) ? 'That' : quote(id);
    throw new CttmError(
      'invalid',
      `${shown} is not the id of ${this.noun}. Use the 16 characters that issuing it gave as "id".`,
    );
  }
}

/** Hides every secret in a text that may be logged. */
export function withoutSecrets(text: string): string {
  return text.replace(/(cttm[a-z]*_)(?:[0-9a-f]{16}|\d{1,8})_[\w-]+/g, '$1…');
}
