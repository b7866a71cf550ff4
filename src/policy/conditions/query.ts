/** A MongoDB query. It reaches an app only through `toFilter`, which keeps Mongoose from changing it. */
export type Query = { readonly [key: string]: unknown };

/** True or false where the answer is the same for every document. */
export type Match = Query | boolean;

function joined(operator: '$and' | '$or', parts: Match[], deciding: boolean): Match {
  if (parts.includes(deciding)) return deciding;
  const queries = parts
    .filter((part) => typeof part !== 'boolean')
    .flatMap((query) => (query[operator] as Query[] | undefined) ?? [query]);
  return queries.length > 1 ? { [operator]: queries } : (queries[0] ?? !deciding);
}

export function allOf(parts: (Query | boolean)[]): Query | boolean {
  return joined('$and', parts, false);
}

export function anyOf(parts: (Query | boolean)[]): Query | boolean {
  return joined('$or', parts, true);
}

export function not(match: Match): Match {
  return typeof match === 'boolean' ? !match : { $nor: [match] };
}
