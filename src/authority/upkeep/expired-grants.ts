import { readFlag, readOptions } from '../../base/values';
import { expiredGrants, removeExpiredGrants } from '../../policy/rules/expired-grants';
import { Budget } from '../../engine/work/budget';
import type { Engine } from '../../engine/engine';
import { AS_OPERATOR, budgetFor, type Committed } from '../../engine/requests';
import { listTenants } from '../../policy/shown/tenants';
import { readBefore } from './cut-off';

/** So that no one change holds other tenants' back. */
const GRANTS_IN_CHANGE = 10_000;

export interface GrantsRemoved extends Committed {
  /** How many were removed, or in a dry run would be. */
  grants: number;
}

async function* allTenants(engine: Engine): AsyncIterable<string> {
  let after: string | undefined;
  do {
    const page = await engine.read(
      (view, moment) => listTenants(view, 'operator', { after }, moment),
      budgetFor(AS_OPERATOR, undefined),
    );
    yield* page.items;
    after = page.next;
  } while (after !== undefined);
}

async function removeIn(engine: Engine, tenant: string, before: number): Promise<number> {
  for (let [total, removed] = [0, 0]; ; total += removed) {
    await engine.commit({
      ...AS_OPERATOR,
      action: 'removeExpiredGrants',
      budget: new Budget(tenant),
      *plan(context) {
        removed = yield* removeExpiredGrants(context, tenant, before, GRANTS_IN_CHANGE);
      },
    });
    if (removed < GRANTS_IN_CHANGE) return total + removed;
  }
}

/** Goes tenant by tenant, so what it has done stays done if it is stopped. */
export async function removeExpired(engine: Engine, options: unknown): Promise<GrantsRemoved> {
  const given = readOptions(options, ['before', 'dryRun'], 'removeExpiredGrants');
  const [before, dryRun = false] = [readBefore(engine, given.before), readFlag(given.dryRun, 'dryRun')];
  await engine.refresh();
  let grants = 0;
  for await (const tenant of allTenants(engine)) {
    const { length } = await engine.read((view) => expiredGrants(view, tenant, before), new Budget(tenant));
    grants += dryRun || length === 0 ? length : await removeIn(engine, tenant, before);
  }
  return { revision: engine.revision, changed: !dryRun && grants > 0, grants };
}
