// An operation is declared once, with `change`, `read` or `operation`. Its method, its place in a batch, its routes,
// OpenAPI and the console's client all come from that.
import type { Inputs, ReadOf } from '../../base/inputs';
import type { Moment } from '../../base/moment';
import type { Shape, TypeOf } from '../../base/shapes';
import type { Work } from '../../base/work';
import type { View } from '../../policy/facts/view';
import type { ActingTenant } from './acting';
import { changed, type ChangeOutput } from './outputs';
import type { Address, Route } from './routes';
import type { Rule } from './rule';

/** The last two are for the authority's own operations. A `caller` is anyone who is signed in. */
export type Right = 'tenant.read' | 'tenant.manage' | 'caller' | 'operator';

/** By OpenAPI's `operationId`. */
type Routes = Record<string, Address | Route>;

interface Declared<F extends Inputs, Args extends readonly string[], R extends Routes> {
  /** One line, for OpenAPI and the reference. The comment on the declaration is what an editor shows. */
  summary: string;
  input: F;
  /** The fields that the method takes by position, at most two. The others are its options. */
  args?: Args & readonly (keyof F)[];
  routes?: R;
}

export interface Operation<
  F extends Inputs = Inputs,
  Args extends readonly string[] = readonly string[],
  R extends Routes = Routes,
  Output extends Shape = Shape,
> {
  summary: string;
  input: F;
  args: Args;
  routes: R;
  /** The admin API refuses whoever lacks it, before it reads a body. */
  needs: Right;
  output: Output;
  /** `name` is the operation's own. */
  run(input: ReadOf<F>, acting: ActingTenant, name: string): Promise<unknown>;
}

/** An operation that `apply` takes too. */
export interface Batched {
  inBatch: true;
  rule: Rule<never>;
}

/** An operation that does its own work. That must go through `acting.read` or `acting.change`, which check the right. */
export function operation<
  F extends Inputs,
  Output extends Shape,
  const Args extends readonly string[] = [],
  const R extends Routes = Record<never, never>,
>(
  declared: Declared<F, Args, R> & {
    needs: Right;
    output: Output;
    run(input: ReadOf<F>, acting: ActingTenant, name: string): Promise<TypeOf<Output>>;
  },
): Operation<F, Args, R, Output> {
  return { args: [], routes: {}, ...declared } as Operation<F, Args, R, Output>;
}

/** A change that is one rule. The log calls it by the operation's name. */
export function change<
  F extends Inputs,
  const Args extends readonly string[] = [],
  const R extends Routes = Record<never, never>,
  const InBatch extends boolean = false,
>(
  declared: Declared<F, Args, R> & {
    rule: Rule<NoInfer<ReadOf<F>>>;
    /** Whether `apply` takes it too. */
    inBatch?: InBatch;
  },
): Operation<F, Args, R, ChangeOutput> & (InBatch extends true ? Batched : unknown) {
  return operation({
    ...declared,
    needs: 'tenant.manage',
    output: changed,
    run: (input, acting, name) => acting.follow(name, declared.rule, input),
  }) as never;
}

/** A read of the policy at one revision. `viewer` is the tenant as first written. */
export function read<
  F extends Inputs,
  Output extends Shape,
  const Args extends readonly string[] = [],
  const R extends Routes = Record<never, never>,
>(
  declared: Declared<F, Args, R> & {
    output: Output;
    read: (view: View, viewer: string, input: NoInfer<ReadOf<F>>, moment: Moment) => Work<NoInfer<TypeOf<Output>>>;
  },
): Operation<F, Args, R, Output> {
  return operation<F, Output, Args, R>({
    ...declared,
    needs: 'tenant.read',
    run: (input, acting) => acting.read((view, viewer, moment) => declared.read(view, viewer, input, moment)),
  });
}

/** Reads each field of an input. Whoever calls it has refused unknown ones. */
export function readInput(fields: Inputs, given: object): Record<string, unknown> {
  const input: Record<string, unknown> = {};
  for (const name in fields) input[name] = fields[name]?.read((given as typeof input)[name], name);
  return input;
}

/** Every door runs an operation through this. */
export function perform<O extends Operation>(
  name: string,
  operation: O,
  acting: ActingTenant,
  given: object,
): Promise<TypeOf<O['output']>> {
  return operation.run(readInput(operation.input, given), acting, name) as Promise<TypeOf<O['output']>>;
}
