import { CttmError } from '../../base/errors';
import type { Work } from '../../base/work';
import type { Entry } from '../../policy/facts/entries';
import type { Context } from '../../policy/rules/context';
import { Since, UNDO_ACTION } from '../../policy/rules/since';
import { undo } from '../../policy/rules/undo';
import { weightOfEffect } from '../../policy/shown/effects';
import { PAGE_WEIGHT, showEffect, type ShownEffect } from '../../policy/shown/facts';
import type { Preview } from '../../policy/shown/preview';
import { archivedMeanwhile } from '../../stores/archive';
import { effectsAt, entriesBefore, holding, type Trail } from './trail';
import { Pacer } from '../../engine/work/pacer';
import type { Committed } from '../../engine/requests';
import type { ActingTenant } from '../operations/acting';

export interface NotUndone {
  /** The effects of the change that stay, wholly or in part, each with the reason. */
  notUndone: (ShownEffect & { reason: string })[];
  /** In full, also where that list is cut short. */
  notUndoneCount: number;
}

const MOST_LISTED = 1_000;
const MOST_CHANGES_SINCE = 100_000;

async function entryAt({ engine }: ActingTenant, trail: Trail, revision: number, pacer: Pacer): Promise<Entry> {
  // It refuses an entry that the tenant is not shown.
  await effectsAt(engine, trail, revision, { limit: 1 }, pacer);
  if (revision === trail.viewer.born) {
    throw new CttmError('invalid', `This change created ${trail.viewer.name}. To take it back, delete the tenant.`);
  }
  for await (const entry of entriesBefore(engine.store, trail, revision + 1, 1)) return entry;
  throw new CttmError('not_found', `The audit trail has no entry at revision ${revision}.`);
}

async function readSince({ engine }: ActingTenant, trail: Trail, entry: Entry, pacer: Pacer): Promise<Since> {
  const since = new Since(trail.viewer.name, entry, trail.head);
  await pacer.run(since.follow());
  let count = 0;
  for await (const later of entriesBefore(engine.store, trail, Infinity, 200)) {
    if (later.revision <= entry.revision) return since;
    if (++count > MOST_CHANGES_SINCE) {
      throw new CttmError('limit', `Only the last ${MOST_CHANGES_SINCE} changes can be undone. Make this one by hand.`);
    }
    await pacer.run(holding(later, since.note(later)));
  }
  throw archivedMeanwhile();
}

/** Takes back one entry of the audit trail, as a new change. */
export async function undoEntry(
  acting: ActingTenant,
  trail: Trail,
  revision: number,
): Promise<(Committed | Preview) & NotUndone> {
  const budget = acting.budget();
  return budget.during(async () => {
    const pacer = new Pacer(budget);
    const entry = await entryAt(acting, trail, revision, pacer);
    const since = await readSince(acting, trail, entry, pacer);
    const { name, born } = trail.viewer;
    // The last run of a plan is the one that counts.
    let left: NotUndone = { notUndone: [], notUndoneCount: 0 };
    function* plan(context: Context): Work<void> {
      if (context.draft.tenant(name)?.born !== born) throw new CttmError('not_found', `${name} has been deleted.`);
      left = { notUndone: [], notUndoneCount: 0 };
      let weight = 0;
      yield* undo(context, name, entry, since, (effect, reason) => {
        if (++left.notUndoneCount > MOST_LISTED || weight > PAGE_WEIGHT) return;
        left.notUndone.push({ ...showEffect(effect), reason });
        weight += weightOfEffect(effect);
      });
    }
    return { ...(await acting.change(UNDO_ACTION, plan, budget)), ...left };
  });
}
