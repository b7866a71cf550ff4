// How an operation is offered by the admin API. Nothing here knows Express.
import { CttmError } from '../../base/errors';
import { choice, maybe } from '../../base/inputs';
import type { Fields, ObjectOf, Shape } from '../../base/shapes';
import type { Work } from '../../base/work';
import { fullName } from '../../policy/facts/names';
import type { ActingTenant } from './acting';
import { localName } from './fields';

export type HttpMethod = 'GET' | 'PUT' | 'POST' | 'PATCH' | 'DELETE';

/** Any method but `GET` makes it a change, which also takes `dryRun`, `force`, `wait` and `If-Match`. */
export type Address = `${HttpMethod} /${string}`;

/** An answer that is not JSON. */
export class TextReply {
  constructor(
    readonly type: string,
    readonly text: string,
  ) {}
}

/** What only the router knows of a request. */
export interface HttpSide {
  selfService: boolean;
  /** Which of some media types the client likes best. */
  accepts(types: string[]): string | false;
  hasBodyOf(types: string[]): boolean;
  /** Refuses a value that lacks a shape. `whole` names it, as in "the change". */
  validate(shape: Shape, value: unknown, whole: string): void;
  /** Holds the caller's tenant in memory until the request has been answered. */
  keepCaller(): Promise<unknown>;
}

/** One request that has been let in and validated. */
export interface RouteCall extends HttpSide {
  /** The tenant in the path, as first written if it exists. */
  tenant: string;
  acting: ActingTenant;
  /** Runs the route's operation, or another, with these fields as its input. */
  run<Answer = object>(fields: object, operation?: object): Promise<Answer>;
  /** Does work in slices, at the request's expense. */
  pace<T>(work: Work<T>): Promise<T>;
}

/**
 * A route takes its operation's input: from the path what that names, and the rest from the query of a `GET` or
 * a `DELETE`, or else from the body. Where there is no more to say, its address stands for it.
 */
export interface Route<Takes extends Fields = Fields> {
  at: Address;
  /** By default the operation's. */
  summary?: string;
  /** Answers 201, unless it is a dry run. */
  creates?: boolean;
  /** In bytes. By default 8 MiB. */
  bodyLimit?: number;
  /** In place of the operation's input. A field called `body` is the whole body, and the others are the query. */
  takes?: Takes;
  /** In place of the operation's. */
  output?: Shape;
  /** A body of one of these media types arrives as text, whatever its shape. */
  textBody?: string[];
  /** The media types in which `call` may give a `TextReply`. */
  textOutput?: string[];
  /** In place of running the operation with what was sent. */
  call?(sent: ObjectOf<Takes>, request: RouteCall): Promise<object>;
}

/** A route that takes or gives something else than its operation does. The console's client is typed by it. */
export interface OwnRoute<At extends Address, Takes extends Fields, Output extends Shape = never> extends Route {
  at: At;
  takes: Takes;
  output?: Output;
}

export function route<const At extends Address, Takes extends Fields, Output extends Shape = never>(
  declared: Route<Takes> & { at: At; takes: Takes; output?: Output },
): NoInfer<OwnRoute<At, Takes, Output>> {
  return declared as OwnRoute<At, Takes, Output>;
}

/** A route whose `:name` is one of the tenant's own users, without the tenant. In full, it is the operation's `user`. */
export function userRoute<const At extends Address, Others extends Fields>(
  at: At,
  others: Others,
): NoInfer<OwnRoute<At, Others & { name: Shape<string> }>> {
  return {
    at,
    takes: { name: localName('user'), ...others },
    call: ({ name, ...sent }, { run, tenant }) => run({ ...sent, user: fullName('user', name as string, tenant) }),
  };
}

const asCsv = maybe(choice('json', 'csv'), 'With csv, the whole list as one file.');

/** The route of a list, which with `format=csv` gives what another operation makes of the whole list. */
export function csvRoute<const At extends Address, Filters extends Fields>(
  at: At,
  filters: Filters,
  exporter: object,
): NoInfer<OwnRoute<At, Filters & { format: typeof asCsv }>> {
  return {
    at,
    takes: { ...filters, format: asCsv },
    textOutput: ['text/csv'],
    call: async ({ format, ...filter }, { run }) =>
      format === 'csv' ? new TextReply('text/csv', await run(filter, exporter)) : run(filter),
  };
}

/** Refuses to page what `csvRoute`'s exporter gives whole. */
export function whole<S extends { limit?: number; after?: string }>(search: S): S {
  if (search.limit === undefined && search.after === undefined) return search;
  throw new CttmError('invalid', 'A CSV file has no pages. Leave out "limit" and "after".');
}
