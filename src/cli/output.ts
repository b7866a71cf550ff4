import { escapeUnsafe } from '../files/text/escape';
import { CttmError } from '../base/errors';
import { LocatedError } from '../base/source-positions';

export const EXIT = { yes: 0, no: 1, error: 2 } as const;

export function printLines(lines: readonly string[]): void {
  process.stdout.write(lines.map((line) => `${escapeUnsafe(line)}\n`).join(''));
}

export function printJson(value: unknown): void {
  process.stdout.write(`${escapeUnsafe(JSON.stringify(value, null, 2), true)}\n`);
}

/** For the person, on standard error, so that it never mixes with a result. */
export function printNote(line: string): void {
  process.stderr.write(`${escapeUnsafe(line)}\n`);
}

export function printError(error: unknown, asJson: boolean): void {
  const message = error instanceof Error ? error.message : String(error);
  if (!asJson) return printNote(`cttm: ${message}`);
  const { code, outcome } = error instanceof CttmError ? error : { code: 'failed', outcome: undefined };
  printJson({ error: { code, message, outcome, ...(error instanceof LocatedError && error.position) } });
}
