import type { Condition } from '../conditions';
import type { Caller } from '../decisions/callers';
import type { BoundTerm, Passed } from '../decisions/terms';
import type { Policy } from './policy';

/** One caller who asks again and again. What its questions share is worked out once for each state of the policy. */
export class PreparedCaller {
  private state = -1;
  /** The user's id, or 0 if each question must look at the caller anew. */
  private holder = 0;
  /** The last permission that was asked about with a resource, and if it was asked twice, the ways to it. */
  private permission = '';
  private ways: BoundTerm[][] | null | undefined;
  /** The parts of a `PlainTerm`. Kept here, they save two trips to memory. */
  private onlyCondition: Condition | undefined;
  private name = '';
  private tenant = '';

  constructor(readonly caller: Caller) {}

  /** The answer, if it is at hand. Otherwise the policy's `decide` gives it. */
  lookUp(policy: Policy, permission: string, passed: Passed): boolean | undefined {
    if (this.state !== policy.state) {
      this.state = policy.state;
      this.holder = policy.holderOf(this.caller);
      this.permission = '';
      this.ways = this.onlyCondition = undefined;
    }
    if (this.holder === 0) return undefined;
    if (passed.resource !== undefined) {
      if (permission !== this.permission) {
        this.permission = permission;
        this.ways = this.onlyCondition = undefined;
      } else {
        if (this.ways === undefined) this.bind(policy);
        if (this.onlyCondition) return this.meets(this.onlyCondition, passed);
        if (this.ways) return this.ways.some((way) => way.every((term) => term.isMet(passed)));
      }
    }
    return policy.lookUpFor(this.holder, permission, passed);
  }

  private bind(policy: Policy): void {
    const bound = policy.boundWays(this.holder, this.permission);
    this.ways = bound?.ways ?? null;
    if (!bound?.only) return;
    ({ condition: this.onlyCondition, name: this.name, tenant: this.tenant } = bound.only);
  }

  private meets(condition: Condition, { resource, context }: Passed): boolean {
    return condition.isTrue({ user: { name: this.name, tenant: this.tenant }, resource, context, now: 0 });
  }
}
