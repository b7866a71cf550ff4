import { caseless } from '../base/case-folding';
import type { Work } from '../base/work';
import type { Comparison, Filter } from './parse-filter';
import type { Attribute, Chain, Json } from './schemas';

function valuesAt(within: Json, chain: Chain): unknown[] {
  return chain.reduce<unknown[]>((values, { name }) => values.flatMap((each) => (each as Json)[name] ?? []), [within]);
}

function compares({ op, chain, value }: Comparison, held: unknown): boolean {
  const { type, caseExact } = chain.at(-1) as Attribute;
  const comparable = (each: unknown): string =>
    type === 'dateTime' ? new Date(String(each)).toISOString() : caseExact ? String(each) : caseless(String(each));
  const [left, right] = [comparable(held), comparable(value)];
  switch (op) {
    case 'eq':
      return left === right;
    case 'ne':
      return left !== right;
    case 'co':
      return left.includes(right);
    case 'sw':
      return left.startsWith(right);
    case 'ew':
      return left.endsWith(right);
    case 'gt':
      return left > right;
    case 'ge':
      return left >= right;
    case 'lt':
      return left < right;
    case 'le':
      return left <= right;
  }
}

/** In steps, since a filter may have hundreds of tests, and a group thousands of members. */
export function* passes(filter: Filter, within: Json): Work<boolean> {
  yield;
  if (filter.op === 'not') return !(yield* passes(filter.filter, within));
  if ('filters' in filter) {
    const settling = filter.op === 'or';
    for (const each of filter.filters) if ((yield* passes(each, within)) === settling) return settling;
    return !settling;
  }
  const values = valuesAt(within, filter.chain);
  for (const value of values) {
    if (filter.op === 'some' && (yield* passes(filter.filter, value as Json))) return true;
    if (filter.op === 'pr' ? value !== '' : filter.op !== 'some' && compares(filter, value)) return true;
    yield;
  }
  return values.length === 0 && filter.op === 'ne';
}

/** An attribute, by its dotted name, and a value of it. */
export type Equality = [path: string, value: string];

/** Equalities on some attributes, of which whatever passes the filter meets at least one. None if it names no such. */
export function equalitiesOf(filter: Filter, paths: readonly string[], above: Chain = []): Equality[] | undefined {
  switch (filter.op) {
    case 'eq': {
      const path = [...above, ...filter.chain].map(({ name }) => name).join('.');
      return paths.includes(path) ? [[path, String(filter.value)]] : undefined;
    }
    case 'some':
      return equalitiesOf(filter.filter, paths, [...above, ...filter.chain]);
    case 'and':
      return filter.filters.map((each) => equalitiesOf(each, paths, above)).find(Boolean);
    case 'or': {
      const each = filter.filters.map((one) => equalitiesOf(one, paths, above));
      return each.includes(undefined) ? undefined : (each as Equality[][]).flat();
    }
    default:
      return undefined;
  }
}

/** The tests in a filter that read one attribute at the top of a resource. */
export function testsOf(filter: Filter, name: string): Filter[] {
  if ('filters' in filter) return filter.filters.flatMap((each) => testsOf(each, name));
  if (filter.op === 'not') return testsOf(filter.filter, name);
  return filter.chain[0]?.name === name ? [filter] : [];
}
