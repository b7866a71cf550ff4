import type { AnswerFact, TrustType } from '../facts/facts';
import type { Binding } from './bindings';
import type { StatedCatalog } from './stated-catalog';
import type { UserUpdate } from './users';

// What a policy file states: well-formed, with full names, and each thing once. Whether it may be
// so is for `rules/statements.ts` to say.

export interface Stated {
  line?: number;
}

export interface StatedName extends Stated, Omit<UserUpdate, 'user'> {
  name: string;
  subject?: string;
  bindings?: Binding[];
  /** A role that is the tenant's own, though the catalog has one of that name. */
  own?: boolean;
}

export interface StatedGrant extends Stated {
  what: string;
  to: string;
  via?: TrustType;
  expiresAt?: number;
  byRule?: true;
  when?: string;
}

export interface StatedTrust extends Stated {
  trustee: string;
  type: TrustType;
  scope?: string[];
  expiresAt?: number;
  suspended: boolean;
  when?: string;
}

export interface StatedSharing extends Stated {
  partner: string;
  names: string[];
}

export interface StatedAnswer extends Stated, Pick<AnswerFact, 'trustor' | 'type' | 'answer'> {}

/** All that one tenant has a say in: its names, and the trusts, answers and grants that it gives. */
export interface Part extends Stated {
  tenant: string;
  requireConsent?: boolean;
  redirectUris?: string[];
  sponsor?: string;
  domains?: string[];
  names: StatedName[];
  trusts: StatedTrust[];
  answers: StatedAnswer[];
  grants: StatedGrant[];
  sharings: StatedSharing[];
  /** Opaque to the policy. */
  sso?: Stated & { settings: object };
}

export interface Statement {
  trustTypes?: Stated & { types: TrustType[] };
  catalog?: Stated & StatedCatalog;
  deletedTenants: StatedName[];
  parts: Part[];
}
