import { dropFrom, entryOf } from '../../base/collections';
import { tenantOf } from '../facts/names';
import type { Edges } from './edges';
import { type Nodes, ROLE } from './nodes';

type ByTenant = Map<string, Set<number>>;

/** For users with many memberships, those memberships by the role's tenant. A user is listed from the first time that it is asked for. */
export class WideUsers {
  private readonly users = new Map<number, ByTenant>();

  constructor(
    private readonly nodes: Nodes,
    private readonly edges: Edges,
  ) {}

  membershipsOf(user: number): ReadonlyMap<string, ReadonlySet<number>> {
    const { edges } = this;
    let byTenant = this.users.get(user);
    if (byTenant) return byTenant;
    this.users.set(user, (byTenant = new Map()));
    for (let edge = edges.firstTo(user, ROLE); edge; edge = edges.nextTo(edge)) this.add(edge);
    return byTenant;
  }

  /** Takes any grant that has just been added. */
  add(edge: number): void {
    const byTenant = this.listFor(edge);
    if (byTenant) entryOf(byTenant, this.tenantOf(edge), () => new Set()).add(edge);
  }

  /** Takes any grant that is about to go. */
  remove(edge: number): void {
    const byTenant = this.listFor(edge);
    if (!byTenant) return;
    dropFrom(byTenant, this.tenantOf(edge), edge);
    if (byTenant.size === 0) this.users.delete(this.edges.to(edge));
  }

  private listFor(edge: number): ByTenant | undefined {
    const byTenant = this.users.get(this.edges.to(edge));
    return byTenant && this.edges.grantedKindOf(edge) === ROLE ? byTenant : undefined;
  }

  private tenantOf(edge: number): string {
    return tenantOf(this.nodes.nameOf(this.edges.what(edge)));
  }
}
