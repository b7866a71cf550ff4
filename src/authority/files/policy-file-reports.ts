import { dormancyOf } from '../../policy/decisions/chains';
import { type Effect, factIn } from '../../policy/facts/facts';
import { isBuiltIn } from '../../policy/facts/grants-by-issuer';
import { fold } from '../../policy/facts/names';
import type { Context } from '../../policy/rules/context';
import { showEffect, type ShownEffect } from '../../policy/shown/facts';
import type { Statement } from '../../policy/rules/statement';
import { someOf } from '../../base/values';
import type { Work } from '../../base/work';
import type { Engine } from '../../engine/engine';
import { AS_OPERATOR, type ChangeRequest, tryOut } from '../../engine/requests';

export interface Applied {
  /** After a dry run, the revision that was looked at. */
  revision: number;
  /** After a dry run, whether anything would change. */
  changed: boolean;
  /** Each fact that was made (`after`), deleted (`before`) or replaced (both), but for those that every tenant has. */
  changes: ShownEffect[];
  /** What a person should know, though it is no error. */
  notes: string[];
}

/** Runs the rules on a draft, and gives its notes. It may be run several times. */
export type NotingPlan = (context: Context, notes: string[]) => Work<void>;

function* noteDormant({ draft, moment }: Context, effects: Effect[], notes: string[]): Work<void> {
  const dormant: string[] = [];
  for (const { after } of effects) {
    if (after?.kind === 'grant' && dormancyOf(draft, after, moment)) dormant.push(`${after.what} to ${after.to}`);
    yield;
  }
  if (dormant.length > 0) notes.push(`Not in force, for an expiry or a trust that is not live: ${someOf(dormant)}.`);
}

export function* noteUnnamed({ draft }: Context, { parts }: Statement, notes: string[]): Work<void> {
  const named = new Set(parts.map(({ tenant }) => fold(tenant)));
  const others: string[] = [];
  for (const { name } of draft.tenants()) {
    if (!named.has(fold(name))) others.push(name);
    yield;
  }
  if (others.length === 0) return;
  notes.push(
    `Not pruned, since the file does not name them: ${someOf(others.sort())}. To delete a tenant, list it under deletedTenants.`,
  );
}

/** Makes one change as the operator, or tries it out, and tells all that it did. */
export async function commitAndReport(
  engine: Engine,
  { action, tenant, dryRun }: Pick<ChangeRequest, 'action' | 'tenant'> & { dryRun?: boolean },
  notingPlan: NotingPlan,
): Promise<Applied> {
  // The last run of a plan is the one that counts.
  let report: Pick<Applied, 'changes' | 'notes'> = { changes: [], notes: [] };
  function* plan(context: Context): Work<void> {
    report = { changes: [], notes: [] };
    yield* notingPlan(context, report.notes);
    const effects = yield* context.draft.effects();
    for (const effect of effects) {
      if (!isBuiltIn(factIn(effect))) report.changes.push(showEffect(effect));
      yield;
    }
    yield* noteDormant(context, effects, report.notes);
  }
  const request = { ...AS_OPERATOR, action, tenant, plan };
  if (!dryRun) return { ...(await engine.commit(request)), ...report };

  await engine.refresh();
  return engine.read(function* (view, moment, revision) {
    const { effects } = yield* tryOut(request, view, { moment, revision: revision + 1 });
    return { revision, changed: effects.length > 0, ...report };
  });
}
