/** The value under a key, made first if there is none. */
export function entryOf<K, V>(map: Map<K, V>, key: K, make: () => NoInfer<V>): V {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = make()));
  return value;
}

/** Takes an item out of the collection under a key, and drops the collection once it is empty. */
export function dropFrom<K, I>(map: Map<K, { delete(item: I): boolean; size: number }>, key: K, item: I): void {
  const items = map.get(key);
  if (items?.delete(item) && items.size === 0) map.delete(key);
}

export function addOne<K>(counts: Map<K, number>, key: K, step = 1): void {
  counts.set(key, (counts.get(key) ?? 0) + step);
}
