import type { Request } from 'express';
import type { Engine } from '../../src/authority/engine';
import { type Caller, requireRight } from '../../src/policy/decisions/callers';
import { fullName } from '../../src/policy/facts/names';
import { whereOf } from '../problems';

/** One request to one tenant's decision point. */
export class DecisionPoint {
  constructor(
    readonly engine: Engine,
    readonly req: Request,
    readonly tenant: string,
    readonly asker: Caller | 'operator',
  ) {}

  /** Resolves once the policy is fit to decide on, and the asker has the right to ask. */
  async admit(): Promise<void> {
    const { engine, asker, tenant } = this;
    if (!engine.isFresh) await engine.ready();
    if (asker === 'operator' || engine.allowsCaller(asker, fullName('permission', 'tenant.check', tenant))) return;
    // Another process may have granted it a moment ago.
    await engine.refresh();
    await engine.read((view, moment) => requireRight(view, asker, 'tenant.check', tenant, moment));
  }

  /** Whether the subject holds one of the permissions. Await `admit` first. */
  decide(subject: Caller | undefined, permissions: string[]): boolean {
    const { engine } = this;
    const allowed = subject !== undefined && permissions.some((each) => engine.allowsCaller(subject, each));
    if (engine.events.isHeard('decision')) {
      engine.events.emit('decision', { user: subject?.user, permissions, allowed, ...whereOf(this.req) });
    }
    return allowed;
  }
}
