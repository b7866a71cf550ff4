import { type TrustFact, type TrustType } from '../facts/facts';
import type { ListedFact, ListedKindName } from '../kinds/table';
import type { Binding } from './bindings';
import type { StatedCatalog } from './stated-catalog';
import type { UserUpdate } from './users';
import { isOnResource } from '../facts/names';
import type { Unlisted } from './trusts';
import type { Work } from '../../base/work';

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

/** A fact as a file states it. Its names may be in another spelling than the stored one. */
export type StatedFact = ListedFact & Stated;

/** All that one tenant has a say in: its names, and the trusts, answers and grants that it gives. */
export interface Part extends Stated {
  tenant: string;
  requireConsent?: boolean;
  redirectUris?: string[];
  sponsor?: string;
  domains?: string[];
  names: StatedName[];
  /** Its trusts, its answers and the like. */
  lists: Record<ListedKindName, StatedFact[]>;
  grants: StatedGrant[];
  /** Opaque to the policy. */
  sso?: Stated & { settings: object };
}

export interface Statement {
  trustTypes?: Stated & { types: TrustType[] };
  catalog?: Stated & StatedCatalog;
  deletedTenants: StatedName[];
  parts: Part[];
}

/** A part that states no role on a resource leaves the tenant's alone, so that a deploy does not wipe what people have shared. */
export function* unlistedIn({ grants, lists }: Part, prune: boolean): Work<Unlisted> {
  function* names(): Iterable<string> {
    for (const { what } of grants) yield what;
    for (const trust of lists.trust) yield* (trust as TrustFact).scope ?? [];
  }
  for (const name of names()) {
    if (isOnResource(name)) return prune ? 'drop' : { needs: 'prune' };
    yield;
  }
  return 'keep';
}
