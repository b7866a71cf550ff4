import { CttmError, quote } from '../../base/errors';
import { hold } from '../../base/held';
import { located } from '../../base/source-positions';
import type { Work } from '../../base/work';
import { type Bounds, OPERATOR_BOUNDS } from '../limits';
import { decode, tidy } from '../text/decode';
import { type Syntax, syntaxOf, tokensOf } from '../text/tokens';
import { type PolicyFile, readPolicy } from './read';

export interface Origin {
  /** For messages, and to tell JSON from YAML. */
  fileName?: string;
  syntax?: Syntax;
  encoding?: string;
  bounds?: Bounds;
}

const isPath = (text: string): boolean => text.length < 4_096 && /^[^\s{]*\.(ya?ml|json)$/i.test(text);

function* textOf(source: unknown, encoding: string | undefined): Work<string> {
  yield hold(2 * ((source as { length?: number } | undefined)?.length ?? 0));
  if (ArrayBuffer.isView(source)) return decode(source as Uint8Array, { encoding }).text;
  if (typeof source === 'string' && !isPath(source)) return yield* tidy(source);
  throw new CttmError('invalid', `Pass the text or the bytes of a policy file, not ${quote(source)}.`);
}

/** Reads a policy file's text or bytes. `run` runs the long parts in slices. */
export async function loadPolicy(
  source: unknown,
  { fileName, syntax, encoding, bounds = OPERATOR_BOUNDS }: Origin,
  run: <T>(work: Work<T>) => Promise<T>,
): Promise<PolicyFile> {
  try {
    const text = await run(textOf(source, encoding));
    return await run(readPolicy(await tokensOf(text, syntax ?? syntaxOf(text, fileName), bounds), bounds.values));
  } catch (error) {
    throw located(error, { file: fileName });
  }
}
