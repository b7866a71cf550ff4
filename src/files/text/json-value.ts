import { CttmError } from '../../base/errors';
import { BYTES, hold } from '../../base/held';
import { LocatedError } from '../../base/source-positions';
import type { Work } from '../../base/work';
import { jsonTokens } from './json-tokens';

/** `JSON.parse` cannot pause, and this much takes it a few milliseconds at worst. */
const LONGEST_IN_ONE_STEP = 64 * 1024;
/** No body of 8 MiB that makes sense has so many containers, and collecting millions of them would stall the process. */
const MOST = { depth: 64, keys: 10_000, containers: 600_000 };

type Open = { list: unknown[] } | { entries: [string, unknown][]; key?: string };

function* inSteps(text: string): Work<unknown> {
  const top: unknown[] = [];
  const open: Open[] = [{ list: top }];
  let containers = 0;
  for (const [, kind, word] of jsonTokens(text)) {
    yield hold(BYTES.setItem + (word?.length ?? 0));
    if (kind === 'list' || kind === 'map') {
      if (open.push(kind === 'list' ? { list: [] } : { entries: [] }) > MOST.depth) {
        throw new CttmError('invalid', `The body is nested more than ${MOST.depth} deep.`);
      }
      if (++containers > MOST.containers) {
        throw new CttmError('limit', `The body may hold at most ${MOST.containers} lists and objects.`);
      }
      continue;
    }
    const ended = kind === 'end' ? open.pop() : undefined;
    const scalar: unknown = kind === 'bare' ? JSON.parse(word) : (word ?? null);
    const value = !ended ? scalar : 'list' in ended ? ended.list : Object.fromEntries(ended.entries);
    const parent = open.at(-1) as Open;
    if ('list' in parent) parent.list.push(value);
    else if (parent.key === undefined) parent.key = value as string;
    else if (parent.entries.push([parent.key, value]) <= MOST.keys) parent.key = undefined;
    else throw new CttmError('limit', `An object in the body may have at most ${MOST.keys} keys.`);
  }
  if (top.length === 0) throw new SyntaxError('There is no value.');
  return top[0];
}

/** A request's JSON, or where it is not valid. The parsers' own messages quote the text, which may hold a secret. */
export function* jsonValueOf(text: string): Work<{ value: unknown } | { faultAt: string }> {
  yield hold(2 * text.length);
  try {
    return { value: text.length <= LONGEST_IN_ONE_STEP ? JSON.parse(text) : yield* inSteps(text) };
  } catch (error) {
    if (error instanceof LocatedError) return { faultAt: ` on line ${error.position.line}` };
    if (error instanceof CttmError) throw error;
    return { faultAt: / at position \d+/.exec((error as Error).message)?.[0] ?? '' };
  }
}
