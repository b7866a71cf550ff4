import type { AnswerFact, TrustType } from '../facts/facts';
import type { Binding } from './bindings';

// What a policy file states: well-formed, with full names, and each thing once. Whether it may be
// so is for `rules/statements.ts` to say.

export interface Stated {
  line?: number;
}

export interface StatedName extends Stated {
  name: string;
  subject?: string;
  bindings?: Binding[];
}

export interface StatedGrant extends Stated {
  what: string;
  to: string;
  via?: TrustType;
  expiresAt?: number;
  byRule?: true;
}

export interface StatedTrust extends Stated {
  trustee: string;
  type: TrustType;
  scope?: string[];
  expiresAt?: number;
  suspended: boolean;
}

export interface StatedAnswer extends Stated, Pick<AnswerFact, 'trustor' | 'type' | 'answer'> {}

/** All that one tenant has a say in: its names, and the trusts, answers and grants that it gives. */
export interface Part extends Stated {
  tenant: string;
  requireConsent?: boolean;
  sponsor?: string;
  domains?: string[];
  names: StatedName[];
  trusts: StatedTrust[];
  answers: StatedAnswer[];
  grants: StatedGrant[];
  /** Opaque to the policy. */
  sso?: Stated & { settings: object };
}

export interface Statement {
  trustTypes?: Stated & { types: TrustType[] };
  deletedTenants: StatedName[];
  parts: Part[];
}
