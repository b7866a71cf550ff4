import type { Budget } from '../../engine/work/budget';
import { couldAllow } from '../access/guarding';
import { budgetFor } from '../../engine/requests';
import type { Passed } from '../../policy/decisions/terms';
import type { Engine } from '../../engine/engine';
import { type Caller, requireRight } from '../../policy/decisions/callers';
import { fullName } from '../../policy/facts/names';
import type { Where } from '../../base/events';

/** One request to one tenant's decision point. */
export class DecisionPoint {
  readonly budget: Budget;
  /** The tenant's name as first written, once that is known. */
  spelling: string;
  private readonly right: string;

  constructor(
    readonly engine: Engine,
    private readonly where: () => Where,
    readonly tenant: string,
    readonly asker: Caller | 'operator',
  ) {
    this.budget = budgetFor({ caller: asker }, tenant);
    this.spelling = tenant;
    this.right = fullName('permission', 'tenant.check', tenant);
  }

  /** Goes on once the policy is fit to decide on, and the asker has the right to ask. It gives a promise only if it must wait. */
  admit(): Promise<void> | undefined {
    const { engine, asker } = this;
    const isClear = engine.isFresh && (asker === 'operator' || engine.decideAtOnce(asker, this.right) === true);
    return isClear ? undefined : this.admitInFull();
  }

  private async admitInFull(): Promise<void> {
    const { engine, asker, tenant } = this;
    if (!engine.isFresh) await engine.ready();
    if (asker === 'operator' || (await engine.decide(asker, this.right))) return;
    // Another process may have granted it a moment ago.
    await engine.refresh();
    await engine.read(
      (view, moment) => requireRight(view, asker, 'tenant.check', tenant, moment),
      budgetFor({ caller: asker }, undefined),
    );
  }

  /** Whether the subject holds one of the permissions. */
  async decide(subject: Caller | undefined, permissions: string[], passed?: Passed): Promise<boolean> {
    const { engine } = this;
    let allowed = false;
    for (const each of permissions) {
      if (allowed || !subject) break;
      const atOnce = engine.isFresh ? engine.decideAtOnce(subject, each, passed) : undefined;
      allowed = atOnce ?? (await engine.decide(subject, each, passed));
    }
    if (engine.events.isHeard('decision')) {
      engine.events.emit('decision', { user: subject?.user, permissions, allowed, ...this.where() });
    }
    return allowed;
  }

  /** Whether some resource might give the subject one of the permissions. */
  async couldAllow(subject: Caller | undefined, permissions: string[], context: unknown): Promise<boolean> {
    for (const each of permissions) if (subject && (await couldAllow(this.engine, subject, each, context))) return true;
    return false;
  }
}
