import type { REASONS } from './reasons';

export const ERROR_CODES = [
  'invalid',
  'forbidden',
  'no_trust',
  'not_found',
  'cycle',
  'conflict',
  'limit',
  'unavailable',
] as const;

export type ErrorCode = (typeof ERROR_CODES)[number];

/** A refusal that has no reason of its own has its code for one. */
export type RefusalReason = (typeof REASONS)[number] | ErrorCode;

export const STATUS_OF_CODE: Record<ErrorCode, number> = {
  invalid: 400,
  forbidden: 403,
  not_found: 404,
  no_trust: 409,
  cycle: 409,
  conflict: 409,
  limit: 413,
  unavailable: 503,
};

interface ErrorDetails {
  reason?: RefusalReason;
  cause?: unknown;
  index?: number;
  outcome?: 'unknown';
}

/** A refusal. `code` and `reason` are stable; the message says what would make the call work. */
export class CttmError extends Error {
  override readonly name = 'CttmError';
  readonly code: ErrorCode;
  /** Says more closely than the code what was wrong. A later version may give one where it now repeats the code. */
  readonly reason: RefusalReason;
  /** The HTTP status that goes with the code. Express answers with it if a route throws the refusal. */
  declare readonly status: number;
  /** The same, by the name that NestJS reads. */
  declare readonly statusCode: number;
  /** Whether a framework may send the message to the client. Only `forbidden` says so: others may name any tenant's names, or a host. */
  declare readonly expose: boolean;
  /** In a batch, the place of the refused change, counted from 0. */
  declare readonly index?: number;
  /** Set when a change was sent to the store and may or may not have been written. */
  declare readonly outcome?: 'unknown';

  constructor(code: ErrorCode, message: string, { reason = code, cause, ...details }: ErrorDetails = {}) {
    super(message, cause === undefined ? undefined : { cause });
    this.code = code;
    this.reason = reason;
    Object.assign(this, details);
    const status = STATUS_OF_CODE[code];
    for (const [name, value] of Object.entries({ status, statusCode: status, expose: code === 'forbidden' })) {
      Object.defineProperty(this, name, { value, writable: true, configurable: true });
    }
  }
}

/** A rate limit's refusal. Unlike other limits, it passes with time. */
export class TooManyRequests extends CttmError {
  override readonly status = 429;

  constructor(
    message: string,
    readonly retryAfterSeconds: number,
  ) {
    super('limit', message, { reason: 'rate_limited' });
  }
}

/** Shows unchecked input in a message: short, on one line, and plainly delimited. */
export function quote(value: unknown): string {
  if (typeof value === 'string') {
    const short = JSON.stringify(value.length > 80 ? `${value.slice(0, 80)}…` : value);
    return short.replace(/[\u007f-\u009f\u2028\u2029]/g, '\ufffd');
  }
  if (Array.isArray(value)) return 'a list';
  if (typeof value === 'function') return 'a function';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** Says which change of a batch a refusal is about. */
export function inBatch(error: unknown, index: number, length: number): unknown {
  if (!(error instanceof CttmError)) return error;
  return new CttmError(error.code, length > 1 ? `Change ${index + 1} of ${length}: ${error.message}` : error.message, {
    reason: error.reason,
    index,
  });
}
