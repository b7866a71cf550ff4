import type { Work } from '../../base/work';
import type { Caller } from '../../policy/decisions/callers';
import { existingTenant } from '../../policy/facts/view';
import type { Context } from '../../policy/rules/context';

/** Reads the draft, and either writes to it or throws a refusal. `tenant` is as first written. */
export type Rule<Change> = (
  context: Context,
  tenant: string,
  change: Change,
  caller: Caller | 'operator',
) => Work<void> | void;

/** Every rule of a handle runs through this, alone or in a batch. */
export function* runRule<Change>(
  rule: Rule<Change>,
  context: Context,
  written: string,
  change: Change,
  caller: Caller | 'operator',
): Work<void> {
  const tenant = existingTenant(context.draft, written).name;
  yield;
  const work = rule(context, tenant, change, caller);
  if (work) yield* work;
}
