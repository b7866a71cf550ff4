// Makes methods, and their types, from operations.
import type { Inputs } from '../../base/inputs';
import type { Flat, Optional, Shape, TypeOf } from '../../base/shapes';
import { readOptions } from '../../base/values';
import type { Committed } from '../../engine/requests';
import type { NameOfKind, ResourceTypeName } from '../name-types';
import type { ActingTenant } from './acting';
import { type Operation, perform } from './declare';
import type { NameInput, NamesInput, ResourceTypeInput } from './fields';
import type { ChangeOutput } from './outputs';
import { heedStray, refuseStrayName } from './stray-options';

/** What a field takes. `S` is the text that was passed for a name, so that a literal of the wrong kind is an error. */
type Argument<Field extends Shape, S extends string> =
  Field extends NameInput<infer Kind>
    ? NameOfKind<Kind, S>
    : Field extends NamesInput<infer Kind>
      ? readonly NameOfKind<Kind, S>[]
      : Field extends ResourceTypeInput
        ? ResourceTypeName<S>
        : TypeOf<Field>;

/** TypeScript cannot compute the name of a parameter. One that is not listed here shows as `value` in an editor. */
interface Named<T> {
  catalog: [catalog: T];
  content: [content: T];
  domains: [domains: T];
  id: [id: T];
  name: [name: T];
  names: [names: T];
  options: [options: T];
  page: [page: T];
  partner: [partner: T];
  permission: [permission: T];
  reference: [reference: T];
  revision: [revision: T];
  role: [role: T];
  token: [token: T];
  trustee: [trustee: T];
  trustor: [trustor: T];
  type: [type: T];
  user: [user: T];
  what: [what: T];
}

type Parameter<Name, T> = Name extends keyof Named<T> ? Named<T>[Name] : [value: T];

/** The parameter for the field `Name`, as a tuple of one, or none if there is no such field. */
type Positional<F extends Inputs, Name, S extends string> = Name extends keyof F
  ? F[Name] extends Optional<Shape>
    ? [options?: TypeOf<F[Name]>]
    : Parameter<Name, Argument<F[Name], S>>
  : [];

type OptionsOf<F extends Inputs, S extends string> = Flat<
  {
    [K in keyof F as F[K] extends Optional<Shape> ? never : K]: Argument<F[K], S>;
  } & { [K in keyof F as F[K] extends Optional<Shape> ? K : never]?: Argument<F[K], S> }
>;

/** The last parameter: none if no field is left for it, and optional if they all are. */
type Options<F extends Inputs, S extends string> = keyof F extends never
  ? []
  : F[keyof F] extends Optional<Shape>
    ? [options?: OptionsOf<F, S>]
    : [options: OptionsOf<F, S>];

/** `Result` is what the handle's changes give: `Committed`, or `Preview` for a dry run. */
type Answer<Output extends Shape, Result> =
  Output extends ChangeOutput<infer Always, infer OnceMade>
    ? (Result extends Committed ? Result & OnceMade : Result) & Always
    : TypeOf<Output>;

/** `A`, `B` and `C` are the texts passed for names in the first parameter, the second, and the options. */
type Method<O, Result> = O extends Operation
  ? <A extends string, B extends string, C extends string>(
      ...args: [
        ...Positional<O['input'], O['args'][0], A>,
        ...Positional<O['input'], O['args'][1], B>,
        ...Options<Omit<O['input'], O['args'][number]>, C>,
      ]
    ) => Promise<Answer<O['output'], Result>>
  : never;

export type Methods<Operations, Result> = { -readonly [Name in keyof Operations]: Method<Operations[Name], Result> };

type Call = (acting: ActingTenant, values: unknown[]) => Promise<unknown>;

function callOf(name: string, operation: Operation): Call {
  const { args, input } = operation;
  const options = Object.keys(input).filter((field) => !args.includes(field));
  const parameters = args.length + (options.length > 0 ? 1 : 0);

  return async (acting, values) => {
    for (const stray of values.slice(parameters)) heedStray(name, stray, acting.options.dryRun);
    if (parameters === 0 && operation.needs === 'tenant.manage') refuseStrayName(name, values[0], acting.tenant);
    const given: Record<string, unknown> = {};
    const written = options.length > 0 ? readOptions(values[args.length], options, name) : {};
    for (const field of options) given[field] = written[field];
    for (const [at, field] of args.entries()) given[field] = values[at];
    return perform(name, operation, acting, given);
  };
}

/** Gives a function that adds a method for each operation to an object. The methods need no `this`. */
export function methodsOf<Operations extends Record<string, Operation>>(
  operations: Operations,
): (target: object, acting: ActingTenant) => Methods<Operations, Committed> {
  const calls = Object.entries(operations).map(([name, operation]) => ({ name, call: callOf(name, operation) }));
  return (target, acting) => {
    const methods = target as Record<string, unknown>;
    for (const { name, call } of calls) methods[name] = (...values: unknown[]) => call(acting, values);
    return methods as Methods<Operations, Committed>;
  };
}
