import { catalogIn, grantIn } from './catalog';
import type {
  CatalogFact,
  CatalogGrant,
  Fact,
  FactOf,
  GrantFact,
  NameFact,
  Ref,
  SideFact,
  TenantFact,
  TrustRef,
} from './facts';
import {
  everyoneAt,
  faultOnResource,
  isEveryone,
  isOnResource,
  kindOf,
  type NameKind,
  onResource,
  resourceIn,
  type ResourceRef,
  stemOf,
  tenantOf,
  wholeOf,
} from './names';
import type { Tallied } from './usage';
import { type Facts, type Gaps, type Granted, type Grantee, grantsHeldBy, type View } from './view';
import { typeNamed } from './resource-types';

/** Adds what every tenant has without its being stored: the catalog's names and grants, `tenant.everyone`, and roles on resources. */
export class ImpliedView<Stored extends Facts = Facts> implements View {
  constructor(readonly stored: Stored) {}

  get gaps(): Gaps | undefined {
    return this.stored.gaps;
  }

  catalog(): CatalogFact | undefined {
    return this.stored.catalog();
  }

  tenant(name: string): TenantFact | undefined {
    return this.stored.tenant(name);
  }

  name(name: string): NameFact | undefined {
    if (isOnResource(name)) return this.roleOnResource(name);
    return this.stored.name(name) ?? this.impliedName(name);
  }

  find<R extends Ref>(ref: R): FactOf<R> | undefined {
    return this.stored.find(ref) ?? (this.findImplied(ref) as FactOf<R> | undefined);
  }

  tenants(): Iterable<TenantFact> {
    return this.stored.tenants();
  }

  names(tenant: string, kind: NameKind): Iterable<NameFact> {
    return kind === 'user' ? this.stored.names(tenant, kind) : this.allNames(tenant, kind);
  }

  ownRoles(stem: string): Iterable<NameFact> {
    return this.stored.ownRoles(stem);
  }

  grantsTo(to: string, kind: Granted): Iterable<GrantFact> {
    const implied = kind === 'onResource' ? undefined : catalogIn(this.stored)?.grantsTo(stemOf(to), kind);
    const stored = this.stored.grantsTo(to, kind);
    return implied?.length ? this.joined(stored, implied, tenantOf(to)) : stored;
  }

  grantsOf(what: string, kind: Grantee): Iterable<GrantFact> {
    const implied = kind === 'role' ? catalogIn(this.stored)?.grantsOf(stemOf(what)) : undefined;
    const stored = this.stored.grantsOf(what, kind);
    return implied?.length ? this.joined(stored, implied, tenantOf(what)) : stored;
  }

  grantsOn(trust: TrustRef): Iterable<GrantFact> {
    return this.stored.grantsOn(trust);
  }

  anchoredAt(name: string): Iterable<SideFact> {
    return this.stored.anchoredAt(name);
  }

  usage(tenant: string, kind: Tallied): number {
    return this.stored.usage(tenant, kind);
  }

  private roleOnResource(name: string): NameFact | undefined {
    if (kindOf(name) !== 'role' || faultOnResource(name)) return undefined;
    const { type: written, id } = resourceIn(name) as ResourceRef;
    const type = typeNamed(this.stored, written)?.name;
    const whole = type === undefined ? undefined : this.name(wholeOf(name));
    return whole && { kind: 'role', name: onResource(whole.name, { type: type as string, id }) };
  }

  private impliedName(name: string): NameFact | undefined {
    const stem = isEveryone(name) ? everyoneAt('') : catalogIn(this.stored)?.spelling(stemOf(name));
    const tenant = stem === undefined ? undefined : this.tenant(tenantOf(name));
    return tenant && { kind: kindOf(name) as NameKind, name: stem + tenant.name };
  }

  private findImplied(ref: Ref): Fact | undefined {
    if (ref.kind === 'role' || ref.kind === 'permission') {
      const fact = this.name(ref.name);
      return fact?.name === ref.name ? fact : undefined;
    }
    if (ref.kind !== 'grant') return undefined;
    const stated = catalogIn(this.stored)?.grantBetween(stemOf(ref.what), stemOf(ref.to));
    const grant = stated && this.tenant(ref.issuer) && grantIn(this.stored, ref.issuer, stated);
    return grant?.what === ref.what && grant.to === ref.to ? grant : undefined;
  }

  private *allNames(tenant: string, kind: 'role' | 'permission'): Iterable<NameFact> {
    yield* this.stored.names(tenant, kind);
    if (!this.tenant(tenant)) return;
    for (const stem of catalogIn(this.stored)?.stems(kind) ?? []) {
      if (!this.stored.name(stem + tenant)) yield { kind, name: stem + tenant };
    }
    if (kind === 'permission') return;
    const [granted] = grantsHeldBy(this, everyoneAt(tenant));
    if (granted) yield { kind, name: everyoneAt(tenant) };
  }

  private *joined(stored: Iterable<GrantFact>, implied: readonly CatalogGrant[], tenant: string): Iterable<GrantFact> {
    yield* stored;
    for (const stated of this.tenant(tenant) ? implied : []) {
      const grant = grantIn(this.stored, tenant, stated);
      if (grant) yield grant;
    }
  }
}
