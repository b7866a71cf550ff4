import { CttmError, type ErrorCode, type RefusalReason, TooManyRequests } from '../../src/base/errors';

/** A refusal for which HTTP has a closer status than its code's usual one. */
export class HttpRefusal extends CttmError {
  constructor(
    override readonly status: number,
    code: ErrorCode,
    message: string,
    readonly headers: Record<string, string> = {},
    reason?: RefusalReason,
  ) {
    super(code, message, { reason });
  }
}

/** The headers that go with an error's answer. */
export function headersOf(error: unknown): Record<string, string> {
  if (error instanceof TooManyRequests) return { 'Retry-After': String(error.retryAfterSeconds) };
  return error instanceof HttpRefusal ? error.headers : {};
}
