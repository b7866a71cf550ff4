// A batch takes every change that is declared with `inBatch`.
import { CttmError, inBatch, quote } from '../../base/errors';
import { BYTES, hold } from '../../base/held';
import { choice, input, maybe, shapeOf, unread } from '../../base/inputs';
import { LIMITS } from '../../base/limits';
import { count, object, type ObjectOf } from '../../base/shapes';
import { defined, readList, readOptions, readWholeNumber } from '../../base/values';
import { finishWithin, type Work } from '../../base/work';
import type { Caller } from '../../policy/decisions/callers';
import { existingTenant, lookAhead } from '../../policy/facts/view';
import type { Context } from '../../policy/rules/context';
import { type Batched, type Operation, operation, readInput } from '../operations/declare';
import { dryRun, tenantName } from '../operations/fields';
import { changed } from '../operations/outputs';
import { route, type RouteCall } from '../operations/routes';
import { runRule } from '../operations/rule';
import * as features from './features';

type Features = typeof features;

/** One change of a batch. Each does what the method of the same name does. */
export type Change = {
  [Op in keyof Features]: Features[Op] extends Batched ? { op: Op } & ObjectOf<Features[Op]['input']> : never;
}[keyof Features];

export interface ApplyOptions {
  /** Refuse with `conflict` unless the batch does just what it would have done at this revision. */
  ifRevision?: number;
  /** Change nothing, and tell what would happen. */
  dryRun?: boolean;
}

/** A change that is well-formed. Whether it may be made is for its rule to say. */
type ReadChange = { op: string } & Record<string, unknown>;

const BATCHED = new Map(
  Object.entries<Operation>(features).filter((entry): entry is [string, Operation & Batched] => {
    return (entry[1] as Partial<Batched>).inBatch === true;
  }),
);

function operationOf(op: unknown): Operation & Batched {
  const found = BATCHED.get(op as string);
  if (found) return found;
  const known = [...BATCHED.keys()].join(', ');
  throw new CttmError('invalid', `A change needs an op, and ${quote(op)} is none. Use one of: ${known}.`);
}

function readChange(value: unknown): ReadChange {
  const op = (value as ReadChange | null | undefined)?.op as string;
  const fields = operationOf(op).input;
  const change = readInput(fields, readOptions(value, ['op', ...Object.keys(fields)], op));
  return Object.assign(change, { op });
}

function* readChanges(given: unknown[]): Work<ReadChange[]> {
  const changes: ReadChange[] = [];
  for (const each of given) {
    try {
      changes.push(readChange(each));
    } catch (error) {
      throw inBatch(error, changes.length, given.length);
    }
    yield hold(BYTES.object);
    // A long list is many steps' work.
    for (const field of Object.values(changes.at(-1) as ReadChange)) {
      for (let items = Array.isArray(field) ? field.length : 0; items > 8; items -= 8) yield;
    }
  }
  return changes;
}

/** The names and tenants that some changes are about. */
function* namesIn(changes: readonly ReadChange[]): Iterable<unknown> {
  for (const change of changes) {
    for (const [name, field] of Object.entries(operationOf(change.op).input)) {
      if (field === tenantName || 'kinds' in field) yield change[name];
    }
  }
}

export function makeChange(context: Context, as: string, change: ReadChange, caller: Caller | 'operator'): Work<void> {
  return runRule(operationOf(change.op).rule, context, as, change as never, caller);
}

/** Makes changes in order, each seeing those before it. */
export function* makeChanges(
  context: Context,
  as: string,
  changes: readonly ReadChange[],
  caller: Caller | 'operator',
): Work<void> {
  existingTenant(context.draft, as);
  yield* lookAhead(context.draft, namesIn(changes));
  for (const [index, change] of changes.entries()) {
    try {
      yield* makeChange(context, as, change, caller);
    } catch (error) {
      throw inBatch(error, index, changes.length);
    }
  }
}

const oneChange = shapeOf<Change>(
  { oneOf: [...BATCHED].map(([op, declared]) => object({ op: choice(op), ...declared.input }).schema) },
  { toldBy: 'op' },
);

function requireList(value: unknown): void {
  if (!Array.isArray(value)) throw new CttmError('invalid', 'It must be a list of changes.');
}

/** There may be very many, so the route validates them itself, in slices. */
const changeList = shapeOf<readonly Change[]>(
  { type: 'array', items: oneChange.schema },
  { isOpaque: true, check: requireList },
);

function* validateEach(changes: readonly Change[], validate: RouteCall['validate']): Work<void> {
  for (const [index, each] of changes.entries()) {
    try {
      validate(oneChange, each, 'the change');
    } catch (error) {
      throw inBatch(error, index, changes.length);
    }
    // A long list is many steps' work.
    for (let items = Object.values(each).flat().length; items > 0; items -= 32) yield;
  }
}

/** A batch that takes longer to check is checked in slices when its turn comes, and so keeps its place in the queue. */
const STEPS_CHECKED_AT_ONCE = 1_001;

export const apply = operation({
  summary: 'Make several changes in order, all or none',
  input: { changes: unread(changeList), ifRevision: maybe(input(count, readWholeNumber)), dryRun },
  args: ['changes'],
  needs: 'tenant.manage',
  output: changed,
  routes: {
    applyChanges: route({
      at: 'POST /tenants/:tenant/changes',
      takes: { changes: changeList },
      async call({ changes }, { pace, run, validate }) {
        await pace(validateEach(changes, validate));
        return run({ changes });
      },
    }),
  },
  run({ changes, ifRevision, dryRun }, acting) {
    const written = readList(changes, 'changes', LIMITS.changesInBatch);
    let checked = finishWithin(STEPS_CHECKED_AT_ONCE, readChanges(written));
    const batch = acting.with({ ...defined({ ifRevision }), dryRun: dryRun || acting.options.dryRun });
    return batch.change('apply', function* (context) {
      checked ??= yield* readChanges(written);
      yield* makeChanges(context, acting.tenant, checked, acting.options.caller);
    });
  },
});
