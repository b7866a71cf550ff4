import { CttmError, quote } from '../../base/errors';

interface Position {
  readonly input?: string;
  readonly start: number;
}

const EXCERPT = 30;

/** Refuses a condition, pointing at the place. */
export function refuse({ input = '', start }: Position, cause: string): never {
  const lines = input.slice(0, start).split('\n');
  const line = input.includes('\n') ? `line ${lines.length}, ` : '';
  const rest = input.slice(start);
  const excerpt = rest === '' ? 'its end' : quote(rest.length > EXCERPT ? `${rest.slice(0, EXCERPT)}…` : rest);
  const column = (lines.at(-1)?.length ?? 0) + 1;
  throw new CttmError('invalid', `The condition is not valid at ${line}column ${column} (${excerpt}): ${cause}.`);
}
