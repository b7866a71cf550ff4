import { CttmError, type ErrorCode } from '../../src/base/errors';

/** A refusal for which HTTP has a closer status than its code's usual one. */
export class HttpRefusal extends CttmError {
  constructor(
    override readonly status: number,
    code: ErrorCode,
    message: string,
    readonly headers: Record<string, string> = {},
  ) {
    super(code, message);
  }
}
