import { CttmError } from './errors';

/** Where in its input something was written: a line of a policy file, or a row of a table. */
export interface SourcePosition {
  file?: string;
  line?: number;
  row?: number;
}

export function positionInWords({ file, line, row }: SourcePosition): string {
  if (row !== undefined) return file ? `${file}, row ${row}` : `Row ${row}`;
  if (line !== undefined) return file ? `${file}:${line}` : `Line ${line}`;
  return file ?? '';
}

/** A refusal whose message starts with the position that it is about. */
export class LocatedError extends CttmError {
  constructor(
    readonly refusal: CttmError,
    readonly position: SourcePosition,
  ) {
    super(refusal.code, [positionInWords(position), refusal.message].filter(Boolean).join(': '));
  }
}

/** Adds to what a refusal knows of its position. Any other error stays as it is. */
export function located(error: unknown, position: SourcePosition): unknown {
  if (error instanceof LocatedError) return new LocatedError(error.refusal, { ...position, ...error.position });
  return error instanceof CttmError ? new LocatedError(error, position) : error;
}

export function invalidAt(position: SourcePosition, message: string): LocatedError {
  return new LocatedError(new CttmError('invalid', message), position);
}

export function at<T>(position: SourcePosition, compute: () => T): T {
  try {
    return compute();
  } catch (error) {
    throw located(error, position);
  }
}
