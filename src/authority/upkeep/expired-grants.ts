import { readFlag, readOptions } from '../../base/values';
import { collect } from '../../base/work';
import type { GrantFact } from '../../policy/facts/facts';
import { expiredGrants, removeExpiredGrants } from '../../policy/rules/expired-grants';
import { Budget } from '../../engine/work/budget';
import type { Engine } from '../../engine/engine';
import { AS_OPERATOR, type Committed } from '../../engine/requests';
import { readBefore } from './cut-off';

/** So that no one change holds other tenants' back. */
const GRANTS_IN_CHANGE = 10_000;

export interface GrantsRemoved extends Committed {
  /** How many were removed, or in a dry run would be. */
  grants: number;
}

async function removeIn(engine: Engine, tenant: string, found: GrantFact[], before: number): Promise<number> {
  let total = 0;
  for (let at = 0; at < found.length; at += GRANTS_IN_CHANGE) {
    let removed = 0;
    await engine.commit({
      ...AS_OPERATOR,
      action: 'removeExpiredGrants',
      budget: new Budget(tenant),
      *plan(context) {
        removed = yield* removeExpiredGrants(context, found.slice(at, at + GRANTS_IN_CHANGE), before);
      },
    });
    total += removed;
  }
  return total;
}

/** Searches each tenant once. It goes tenant by tenant, so what it has done stays done if it is stopped. */
export async function removeExpired(engine: Engine, options: unknown): Promise<GrantsRemoved> {
  const given = readOptions(options, ['before', 'dryRun'], 'removeExpiredGrants');
  const [before, dryRun = false] = [readBefore(engine, given.before), readFlag(given.dryRun, 'dryRun')];
  await engine.refresh();
  let grants = 0;
  for (const { name: tenant } of await engine.read((view) => collect(view.tenants()))) {
    const found = await engine.read((view) => expiredGrants(view, tenant, before), new Budget(tenant));
    grants += dryRun ? found.length : await removeIn(engine, tenant, found, before);
  }
  return { revision: engine.revision, changed: !dryRun && grants > 0, grants };
}
