import type { Passed } from '../decisions/terms';
import { LONGEST_NAME } from '../facts/names';
import { ownConditionOf, type ResourceType, typeOf } from '../facts/resource-types';
import type { Graph } from './graph';
import { PERMISSION } from './nodes';
import type { SharedTables } from './shared-tables';
import { hasPartAt } from './spelling';

const NOT_LOOKED_UP = -1;

/** The permission that one check asks for. Most of the catalog's have no id, and a shared table needs none. */
export class Wanted {
  /** Its number in the shared tables, or 0. */
  readonly number: number;
  private foundId = NOT_LOOKED_UP;
  private foundOwner: string | undefined;

  /** Without `isExact`, a name that has no id may get another's. That is enough to deny. Before allowing, ask `isReal`. */
  constructor(
    private readonly graph: Graph,
    readonly shared: SharedTables | undefined,
    readonly name: string,
    isExact: boolean,
  ) {
    this.number = shared && name.length <= LONGEST_NAME ? shared.permissions.numberOf(name) : 0;
    if (this.number === 0 && !isExact) this.foundId = graph.nodes.likelyIdOf(name);
  }

  /** 0 if no stored fact mentions it. */
  get id(): number {
    if (this.foundId === NOT_LOOKED_UP) this.foundId = this.graph.nodes.idOf(this.name);
    return this.foundId;
  }

  get mayExist(): boolean {
    return this.number !== 0 || this.id !== 0;
  }

  /** For one that a chain has been found to. Such a chain shows that the tenant of a catalog's permission exists. */
  get isReal(): boolean {
    return this.number !== 0 || this.graph.nodes.isReally(this.id, this.name, PERMISSION);
  }

  /** Its tenant as facts spell it, or an empty text. */
  get owner(): string {
    const { graph } = this;
    return (this.foundOwner ??=
      this.number === 0
        ? graph.nodes.tenantNameOf(this.id)
        : (graph.tenant(this.name.slice(this.ownerAt))?.name ?? ''));
  }

  get hasOwnCondition(): boolean {
    const { number, shared } = this;
    if (!shared) return false;
    return number === 0 ? ownConditionOf(this.graph, this.name) !== undefined : shared.hasOwnCondition[number]!;
  }

  /** The type that it is about. */
  get type(): ResourceType | undefined {
    return this.number === 0 ? typeOf(this.graph, this.name) : this.shared!.types[this.number];
  }

  /** The type that a passed resource is read as. */
  typeFor(passed: Passed | undefined): ResourceType | undefined {
    return passed?.resource === undefined ? undefined : this.type;
  }

  /** For one of the catalog: quicker than a look at `owner`. */
  isOwnedBy(tenant: string): boolean {
    const { name, ownerAt } = this;
    if (name.length !== ownerAt + tenant.length || !hasPartAt(name, ownerAt, tenant)) return false;
    this.foundOwner = tenant;
    return true;
  }

  private get ownerAt(): number {
    return this.shared!.permissions.stemOf(this.number).length;
  }
}
