import { ALWAYS } from '../decisions/chains';
import { withRoom } from './arrays';
import type { Graph } from './graph';
import { PERMISSION, ROLE, USER } from './nodes';
import { NEVER } from './reached';
import type { RoleReach } from './role-reach';
import type { Wanted } from './wanted';

// Each user is four integers: the `sharedEpoch` in which the rest were noted, and up to three roles.
const [EPOCH, FIRST_ROLE, WIDTH] = [0, 1, 4];
// Each role is the number of its tenant, and below that the key of its shared table.
const KEY_BITS = 9;
const MOST_TENANTS = 2 ** (31 - KEY_BITS);
/** In place of the first role. */
const NOT_PLAIN = -1;

/**
 * Most users of most apps have nothing but a few roles with shared tables, for good and on no condition. A check waits
 * mostly for memory, so for them one row says what would take five trips to the graph.
 */
export class PlainMembers {
  private rows: Int32Array = new Int32Array(0);

  constructor(
    private readonly graph: Graph,
    private readonly reach: RoleReach,
  ) {}

  /** Whether such a user holds a permission. Nothing for any other name, and where a condition decides. */
  allows(user: number, wanted: Wanted): boolean | undefined {
    const { shared, number } = wanted;
    if (!shared || number === 0) return undefined;
    const row = user * WIDTH;
    if (row >= this.rows.length || this.rows[row + EPOCH] !== this.reach.sharedEpoch) this.note(user);
    for (let at = row + FIRST_ROLE; at < row + WIDTH; at++) {
      const role = this.rows[at]!;
      if (role === 0) break;
      if (role === NOT_PLAIN) return undefined;
      const ways = shared.waysTo(role & ((1 << KEY_BITS) - 1), number);
      if (ways === NEVER || !wanted.isOwnedBy(this.graph.nodes.tenantNumbered(role >> KEY_BITS))) continue;
      return ways === ALWAYS ? true : undefined;
    }
    return false;
  }

  /** For a user who changes, or is granted more or less. */
  forget(user: number): void {
    if (user * WIDTH < this.rows.length) this.rows[user * WIDTH + EPOCH] = 0;
  }

  private note(user: number): void {
    const row = user * WIDTH;
    const rows = (this.rows = withRoom(this.rows, row + WIDTH));
    rows[row + EPOCH] = this.reach.sharedEpoch;
    const end = this.noteRoles(user, row + FIRST_ROLE, row + WIDTH);
    if (end === undefined) rows[row + FIRST_ROLE] = NOT_PLAIN;
    else for (let at = end; at < row + WIDTH; at++) rows[at] = 0;
  }

  /** Gives the place after the last role, or nothing if the user is not plain. */
  private noteRoles(user: number, from: number, until: number): number | undefined {
    const { edges, nodes } = this.graph;
    if (!nodes.isLive(user, USER) || edges.firstTo(user, PERMISSION) !== 0) return undefined;
    let at = from;
    for (let edge = edges.firstTo(user, ROLE); edge; edge = edges.nextTo(edge)) {
      if (at === until || !edges.isUnconditional(edge) || !this.noteRole(edges.what(edge), at++)) return undefined;
    }
    const everyone = this.graph.everyoneOf(user);
    if (everyone === 0) return at;
    return at < until && this.noteRole(everyone, at) ? at + 1 : undefined;
  }

  private noteRole(role: number, at: number): boolean {
    const key = this.reach.sharedKeyAt(role);
    const tenant = this.graph.nodes.homeOf(role);
    this.rows[at] = (tenant << KEY_BITS) | key;
    return key !== 0 && key < 1 << KEY_BITS && tenant < MOST_TENANTS;
  }
}
