import { CttmError } from '../../base/errors';
import type { Work } from '../../base/work';
import type {
  CatalogFact,
  CatalogGrant,
  FactOf,
  GrantFact,
  NameFact,
  Ref,
  SideFact,
  TenantFact,
  TrustRef,
} from './facts';
import { type NameKind, resourceIn, tenantOf, wholeOf } from './names';
import type { Tallied } from './usage';
import { existingType } from './resource-types';

/** What facts say of the tenants that they do not hold. Both take a tenant or one of its names. */
export interface Gaps {
  /** Asking spoils nothing, so work can look for a way that needs no load. */
  lacks(name: string): boolean;
  /** Spoils the work, as a look-up in a tenant that is lacking does. It is run again with that tenant. */
  miss(name: string): void;
  /**
   * In lower case, at least those lacking tenants that have made one of these grants by themselves. Nothing if that
   * cannot be told without loading them. Asking may spoil the work, which is then run again with the answer.
   */
  tenantsWithCopies?(grants: readonly CatalogGrant[]): ReadonlySet<string> | undefined;
}

/** Roles on a resource are listed apart, so that a walk over whole roles neither follows them nor pays for them. */
export type Granted = 'role' | 'permission' | 'onResource';
export type Grantee = 'user' | 'role' | 'onResource';

/**
 * The facts at one revision. `tenant` and `name` take any spelling; the other methods take names as
 * facts spell them. Lists are lazy and unordered.
 */
export interface Facts {
  /** Only where tenants are loaded on demand. */
  readonly gaps?: Gaps;
  catalog(): CatalogFact | undefined;
  tenant(name: string): TenantFact | undefined;
  name(name: string): NameFact | undefined;
  find<R extends Ref>(ref: R): FactOf<R> | undefined;

  tenants(): Iterable<TenantFact>;
  names(tenant: string, kind: NameKind): Iterable<NameFact>;
  /** The roles, in any tenant, that bear a stem such as `editor#` and that the catalog has not adopted. */
  ownRoles(stem: string): Iterable<NameFact>;
  /** The grants that give a user or a role names of one kind. */
  grantsTo(to: string, kind: Granted): Iterable<GrantFact>;
  /** The grants that give a name to names of one kind, or with `onResource`, that give a role on any resource to anybody. */
  grantsOf(what: string, kind: Grantee): Iterable<GrantFact>;
  grantsOn(trust: TrustRef): Iterable<GrantFact>;
  /** The facts other than names and grants that mention a tenant or a name. */
  anchoredAt(name: string): Iterable<SideFact>;
  usage(tenant: string, kind: Tallied): number;
}

/** The policy as the rules read it: the stored facts, with the names and grants that they imply. */
export interface View extends Facts {
  readonly stored: Facts;
}

export function existingTenant(view: View, name: string): TenantFact {
  const tenant = view.tenant(name);
  if (!tenant)
    throw new CttmError('not_found', `There is no tenant ${name}. Check the spelling, or create it first.`, {
      reason: 'tenant_missing',
    });
  return tenant;
}

export function existingName(view: View, name: string): NameFact {
  const fact = view.name(name);
  if (fact) return fact;
  const resource = resourceIn(name);
  if (resource && view.name(wholeOf(name))) existingType(view, resource.type);
  throw new CttmError('not_found', `${wholeOf(name)} does not exist. Check the spelling, or create it first.`, {
    reason: 'name_missing',
  });
}

/** Has the tenants of some names loaded together, where work would stop at each in turn. */
export function* lookAhead(view: Facts, names: Iterable<unknown>): Work<void> {
  if (!view.gaps) return;
  for (const name of names) {
    if (typeof name === 'string') view.tenant(tenantOf(name));
    yield;
  }
}

const GRANTED_KINDS = ['permission', 'role', 'onResource'] as const;

/** Every grant that gives something to a name. */
export function* grantsHeldBy(view: Facts, name: string): Iterable<GrantFact> {
  for (const kind of GRANTED_KINDS) yield* view.grantsTo(name, kind);
}

/** The grants that give a name roles, whole or on a resource. */
export function* rolesGrantedTo(view: Facts, name: string): Iterable<GrantFact> {
  yield* view.grantsTo(name, 'role');
  yield* view.grantsTo(name, 'onResource');
}

/** Every grant that gives a name, whole or on a resource. */
export function* grantsGiving(view: Facts, name: string): Iterable<GrantFact> {
  for (const kind of ['role', 'user', 'onResource'] as const) yield* view.grantsOf(name, kind);
}

/** Every grant that has a name at either end, once. */
export function* grantsAt(view: Facts, name: string): Iterable<GrantFact> {
  yield* grantsHeldBy(view, name);
  // A role can be granted itself on a resource.
  for (const grant of grantsGiving(view, name)) if (grant.to !== name) yield grant;
}

/** The grants of one name to another. There is at most one from each end's tenant. */
export function grantsBetween(view: View, what: string, to: string): GrantFact[] {
  const [provider, consumer] = [tenantOf(what), tenantOf(to)];
  const given = view.find({ kind: 'grant', what, to, issuer: provider });
  const taken = provider === consumer ? undefined : view.find({ kind: 'grant', what, to, issuer: consumer });
  return [given, taken].filter((grant) => grant !== undefined);
}
