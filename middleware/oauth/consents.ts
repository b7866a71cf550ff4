import type { Request } from 'express';
import { digestOf } from '../../src/federation/text';
import { saveSession } from '../sso/session';
import { randomSecret } from '../../src/base/random';

// What a person has agreed to lasts as long as their sign-in, so that they are not asked at each new token.

const MOST_REMEMBERED = 50;

interface Consents {
  /** A session outlasts a sign-in, and the next person must not inherit these. */
  signIn: string;
  secret: string;
  given: string[];
}

export class SessionConsents {
  private readonly consents: Consents;

  constructor(
    private readonly req: Request,
    signIn: string,
  ) {
    const kept = (req.session as { cttmConsents?: Consents }).cttmConsents;
    this.consents = kept?.signIn === signIn ? kept : { signIn, secret: randomSecret(), given: [] };
  }

  has(app: string): boolean {
    return this.consents.given.includes(app);
  }

  /** For the form that asks about one request. Only a page that we sent to this browser holds it. */
  proofFor(request: string): string {
    return digestOf(request, this.consents.secret);
  }

  isProof(proof: unknown, request: string): boolean {
    return typeof proof === 'string' && digestOf(proof) === digestOf(this.proofFor(request));
  }

  add(app: string): void {
    this.consents.given = [...this.consents.given.filter((each) => each !== app), app].slice(-MOST_REMEMBERED);
  }

  save(): Promise<void> {
    Object.assign(this.req.session, { cttmConsents: this.consents });
    return saveSession(this.req);
  }
}
