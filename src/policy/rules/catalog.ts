import { CttmError } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { sortedBy } from '../../base/sorting';
import { collect, type Work } from '../../base/work';
import { type Catalog, catalogIn, indexOf, nameInTenant } from '../facts/catalog';
import type { CatalogFact, CatalogGrant, TenantFact } from '../facts/facts';
import { BUILT_IN_STEMS, fold, isReserved, kindOf, localOf, stemOf, tenantOf } from '../facts/names';
import { covers, findTrust, trustUnder } from '../facts/trusts';
import { existingName, grantsGiving, grantsHeldBy, lookAhead } from '../facts/view';
import type { Context } from './context';
import { roleOnCycle } from './cycles';
import { requireMayIssue } from './grants';
import { eraseName, eraseOnResources } from './names';
import type { StatedCatalog } from './stated-catalog';
import { mergedConditions, mergedTypes } from './stated-resources';
import { defined } from '../../base/values';

export interface CatalogReleaseOptions {
  /** Deletes what the catalog leaves out, from every tenant. */
  prune?: boolean;
  /** Whether a role that tenants already have becomes the catalog's: every such role, or those named. */
  adopt?: boolean | readonly string[];
}

export interface CatalogReport {
  /** Tenants' own roles that bear a name of the catalog, and stay their own. */
  notAdopted: string[];
  /** Set if the stored catalog has a higher version, so that nothing was done. */
  storedVersion?: number;
}

function requireWithinLimits({ names, grants }: CatalogFact): void {
  if (names.length <= LIMITS.catalogNames && grants.length <= LIMITS.catalogGrants) return;
  const message = `The catalog may hold at most ${LIMITS.catalogNames} names and ${LIMITS.catalogGrants} grants.`;
  throw new CttmError('limit', message);
}

/** The catalog as it is to be stored. A name keeps its first spelling, since grants are stored with it. */
function* merged(stated: StatedCatalog, old: CatalogFact | undefined, prune: boolean): Work<CatalogFact> {
  const kept = prune ? undefined : old;
  const names = new Map<string, string>();
  for (const stem of [...(kept?.names ?? []), ...stated.names]) {
    names.set(fold(stem), (old && indexOf(old).spelling(stem)) ?? stem);
    yield;
  }
  function spelt(stem: string, to: string): string {
    const known = names.get(fold(stem)) ?? BUILT_IN_STEMS.find((each) => each === fold(stem));
    if (known) return known;
    const kind = kindOf(stem);
    throw new CttmError(
      'not_found',
      `${localOf(to)} is given the ${kind} ${localOf(stem)}, which the catalog lacks. Check the spelling, or add it to ${kind}s.`,
    );
  }
  const grants = new Map<string, CatalogGrant>();
  for (const grant of [...(kept?.grants ?? []), ...stated.grants]) {
    const ends = { what: spelt(grant.what, grant.to), to: spelt(grant.to, grant.to) };
    if (isReserved(ends.what)) requireMayIssue('tenant', { what: `${ends.what}tenant`, to: `${ends.to}tenant` });
    grants.set(ends.to + ends.what, { ...grant, ...ends });
    yield;
  }
  return defined({
    kind: 'catalog' as const,
    version: stated.version,
    names: yield* sortedBy(names.values(), (stem) => stem),
    grants: yield* sortedBy(grants.values(), ({ what, to }) => to + what),
    resources: mergedTypes(stated, old, prune, names),
    conditions: mergedConditions(stated, kept, names),
  });
}

/** Only within itself, so that no tenant can block a release. */
function* requireNoCycle(catalog: Catalog): Work<void> {
  const role = yield* roleOnCycle(catalog.stems('role'), (stem) => catalog.grantsTo(stem, 'role'));
  if (role) throw new CttmError('cycle', `In the catalog, ${localOf(role)} would inherit itself.`);
}

function* adoptRole({ draft }: Context, role: string): Work<void> {
  draft.put({ ...existingName(draft, role), adopted: true });
  // A partner took the tenant's own role, and a release never widens an old trust.
  for (const grant of grantsGiving(draft.stored, role)) {
    const ref = trustUnder(grant);
    const trust = ref && findTrust(draft, ref);
    if (trust && !covers(draft, trust, grant)) draft.delete(grant);
    yield;
  }
}

/** An old copy could otherwise defeat a condition. */
function* deleteCopies({ draft }: Context, catalog: Catalog, stems: Iterable<string>, tenant: string): Work<void> {
  for (const stem of stems) {
    const role = nameInTenant(draft.stored, stem, tenant);
    yield;
    for (const grant of role === undefined ? [] : grantsHeldBy(draft.stored, role)) {
      const stated = catalog.grantBetween(stemOf(grant.what), stem);
      if (stated && nameInTenant(draft.stored, stated.what, tenant) === grant.what) draft.delete(grant);
      yield;
    }
  }
}

function adoptedStems(catalog: Catalog, adopt: CatalogReleaseOptions['adopt']): Set<string> {
  if (typeof adopt !== 'object') return new Set(adopt ? catalog.stems('role') : []);
  return new Set(
    adopt.map((role) => {
      const stem = catalog.spelling(`${role}#`);
      if (stem) return stem;
      throw new CttmError('not_found', `adopt names ${role}, which is no role of the catalog.`);
    }),
  );
}

/** The tenants of some lists of names, loaded together. A gap in a list is a step that found none. */
function* tenantsIn({ draft }: Context, lists: Iterable<{ name: string } | undefined>[]): Work<Set<string>> {
  const tenants = new Set<string>();
  for (const list of lists) {
    for (const fact of list) {
      if (fact) tenants.add(tenantOf(fact.name));
      yield;
    }
    yield;
  }
  yield* lookAhead(draft, tenants);
  return tenants;
}

/**
 * The tenants that keep a role by one of the catalog's names, and those that may have a copy of a grant that
 * it gains. Stating the same catalog again, as at every start, gains none.
 */
function tenantsConcerned(context: Context, catalog: Catalog, gained: CatalogGrant[]): Work<Set<string>> {
  const { draft } = context;
  const ownRoles = catalog.stems('role').map((stem) => draft.ownRoles(stem));
  if (gained.length === 0) return tenantsIn(context, ownRoles);
  const withCopies = draft.gaps?.tenantsWithCopies?.(gained);
  if (!withCopies) return tenantsIn(context, [draft.tenants()]);
  // A tenant that is held is looked at anyway, since the store does not know what this draft has given it.
  function* suspects(): Iterable<TenantFact | undefined> {
    for (const tenant of draft.tenants()) {
      yield withCopies?.has(fold(tenant.name)) || !draft.gaps?.lacks(tenant.name) ? tenant : undefined;
    }
  }
  return tenantsIn(context, [suspects(), ...ownRoles]);
}

function* eraseTypesGone(context: Context, { resources = [] }: CatalogFact): Work<void> {
  const { draft } = context;
  const gone = draft.catalog()?.resources?.filter(({ name }) => !resources.some((type) => type.name === name)) ?? [];
  for (const tenant of gone.length > 0 ? yield* tenantsIn(context, [draft.tenants()]) : []) {
    for (const role of draft.names(tenant, 'role')) {
      for (const type of gone) yield* eraseOnResources(context, role.name, type.name);
      yield;
    }
  }
}

/** Tells whether a tenant's own name would become the catalog's. */
export function takesOver(
  stated: StatedCatalog | undefined,
  adopt: CatalogReleaseOptions['adopt'],
): (name: string) => boolean {
  const adopted = new Set(typeof adopt === 'object' ? adopt.map((role) => fold(`${role}#`)) : []);
  const stems = new Set(
    stated?.names.map(fold).filter((stem) => kindOf(stem) === 'permission' || adopt === true || adopted.has(stem)),
  );
  return (name) => stems.has(fold(stemOf(name)));
}

export function* defineCatalog(
  context: Context,
  stated: StatedCatalog,
  options: CatalogReleaseOptions,
): Work<CatalogReport> {
  const { draft } = context;
  const [oldFact, old] = [draft.catalog(), catalogIn(draft)];
  if (oldFact && stated.version < oldFact.version) return { notAdopted: [], storedVersion: oldFact.version };
  const fact = yield* merged(stated, oldFact, options.prune === true);
  requireWithinLimits(fact);
  const catalog = indexOf(fact);
  yield* requireNoCycle(catalog);
  const toAdopt = adoptedStems(catalog, options.adopt);

  const gone = yield* collect(oldFact?.names ?? [], (stem) => !catalog.spelling(stem));
  for (const tenant of gone.length > 0 ? yield* tenantsIn(context, [draft.tenants()]) : []) {
    for (const stem of gone) {
      const name = nameInTenant(draft.stored, stem, tenant);
      yield name === undefined ? undefined : yield* eraseName(context, existingName(draft, name));
    }
  }
  yield* eraseTypesGone(context, fact);
  draft.put(fact);

  const holders = new Set(fact.grants.map(({ to }) => to));
  // A first condition counts as a gain too. After a restore, the search for copies of a plain grant can miss one.
  const gained = yield* collect(fact.grants, ({ what, to, when }) => {
    const before = old?.grantBetween(what, to);
    return !before || (before.when === undefined && when !== undefined);
  });
  const gaining = new Set(gained.map(({ to }) => to));
  const notAdopted: string[] = [];
  for (const tenant of yield* tenantsConcerned(context, catalog, gained)) {
    let hasAdopted = false;
    for (const stem of catalog.stems('role')) {
      const own = draft.stored.name(stem + tenant);
      yield;
      if (!own || own.adopted) continue;
      if (toAdopt.has(stem)) yield* adoptRole(context, own.name);
      else notAdopted.push(own.name);
      hasAdopted ||= toAdopt.has(stem);
    }
    yield* deleteCopies(context, catalog, hasAdopted ? holders : gaining, tenant);
  }
  return { notAdopted: yield* sortedBy(notAdopted, (name) => name) };
}
