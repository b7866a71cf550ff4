import { type Effect, type Fact, ID_SEPARATOR, factIn, idOf, partiesOf } from '../../policy/facts/facts';
import { fold } from '../../policy/facts/names';
import { partitionsOf } from '../../policy/facts/partitions';
import { keyOfId } from '../fact-keys';
import type { Tables } from './folder';

/** Whether the id says all there is to say, as it does of most grants. Their value is then empty. */
function isBare(fact: Fact): boolean {
  return fact.kind === 'grant' && Object.keys(fact).length === 4;
}

/** A tenant's facts lie together, on disk and so in memory, which makes writes, opening and checks faster. */
const keyOf = (fact: Fact, idKey: string): string => (partiesOf(fact).at(-1) ?? '*') + ID_SEPARATOR + idKey;

export function writeEffect({ facts }: Tables, { before, after }: Effect): void {
  const id = idOf((after ?? before) as Fact);
  const idKey = keyOfId(id);
  // Also when it is replaced, since it may have had other parties.
  if (before) facts.removeSync(keyOf(before, idKey));
  if (after) facts.putSync(keyOf(after, idKey), idKey === id && isBare(after) ? '' : JSON.stringify(after));
}

/** Whether a fact lies among those of this partition's tenant. */
export const isHomeOf = (partition: string, fact: Fact): boolean => fold(partiesOf(fact).at(-1) ?? '') === partition;

/** Only from format 2 on, since a process of format 1 would leave them behind. */
export function writeCopies({ copies }: Tables, effect: Effect): void {
  const { before, after } = effect;
  const keysOf = (fact: Fact): string[] =>
    partitionsOf(fact)
      .filter((partition) => fact.kind === 'tenant' || !isHomeOf(partition, fact))
      .map((partition) => partition + ID_SEPARATOR + keyOfId(idOf(factIn(effect))));
  for (const key of before ? keysOf(before) : []) copies.removeSync(key);
  for (const key of after ? keysOf(after) : []) copies.putSync(key, JSON.stringify(after));
}

export function readFact(key: string, value: string): Fact {
  if (value !== '') return JSON.parse(value) as Fact;
  // The key is tenant, kind, to, what and issuer. Cutting it is much faster than split().
  const to = key.indexOf(ID_SEPARATOR, key.indexOf(ID_SEPARATOR) + 1) + 1;
  const what = key.indexOf(ID_SEPARATOR, to) + 1;
  const issuer = key.indexOf(ID_SEPARATOR, what) + 1;
  return { kind: 'grant', what: key.slice(what, issuer - 1), to: key.slice(to, what - 1), issuer: key.slice(issuer) };
}
