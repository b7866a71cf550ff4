import { createHash } from 'node:crypto';
import { type Effect, type Fact, factIn, ID_SEPARATOR, idOf, partiesOf } from '../../policy/facts/facts';
import type { Tables } from './folder';

/** LMDB's keys hold 1,978 bytes, and a UTF-16 unit takes at most three. */
const LONGEST_ID = 600;

/** Whether the id says all there is to say, as it does of most grants. Their value is then empty. */
function isBare(fact: Fact): boolean {
  return fact.kind === 'grant' && Object.keys(fact).length === 4;
}

export function writeEffect({ facts }: Tables, effect: Effect): void {
  const fact = factIn(effect);
  const id = idOf(fact);
  const isLong = id.length > LONGEST_ID;
  // A tenant's facts lie together, on disk and so in memory, which makes writes, opening and checks faster.
  const key =
    (partiesOf(fact).at(-1) ?? '*') + ID_SEPARATOR + (isLong ? createHash('sha256').update(id).digest('hex') : id);
  if (effect.after) facts.putSync(key, !isLong && isBare(fact) ? '' : JSON.stringify(fact));
  else facts.removeSync(key);
}

export function readFact(key: string, value: string): Fact {
  if (value !== '') return JSON.parse(value) as Fact;
  // The key is tenant, kind, to, what and issuer. Cutting it is much faster than split().
  const to = key.indexOf(ID_SEPARATOR, key.indexOf(ID_SEPARATOR) + 1) + 1;
  const what = key.indexOf(ID_SEPARATOR, to) + 1;
  const issuer = key.indexOf(ID_SEPARATOR, what) + 1;
  return { kind: 'grant', what: key.slice(what, issuer - 1), to: key.slice(to, what - 1), issuer: key.slice(issuer) };
}
