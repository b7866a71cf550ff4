import { STATUS_CODES } from 'node:http';
import type { Request, Response } from 'express';
import type { Where } from '../../src/base/events';
import { CttmError, ERROR_CODES, type ErrorCode, type RefusalReason, STATUS_OF_CODE } from '../../src/base/errors';
import { REASONS } from '../../src/base/reasons';
import { count, described, object, oneOf, optional, text } from '../../src/base/shapes';

export type ProblemCode = ErrorCode | 'unauthenticated';

export const STATUS_OF: Record<ProblemCode, number> = { ...STATUS_OF_CODE, unauthenticated: 401 };

export interface Problem {
  code: ProblemCode;
  /** By default the code. */
  reason?: RefusalReason;
  message: string;
  /** Where it is not the code's usual one. */
  status?: number;
  index?: number;
  outcome?: 'unknown';
}

const CODES = [...ERROR_CODES, 'unauthenticated'] as const;

export const problemDetails = object({
  type: text,
  title: text,
  status: count,
  code: oneOf(...CODES),
  reason: described(oneOf(...CODES, ...REASONS), 'Says more closely than the code what was wrong, or else repeats it.'),
  detail: text,
  index: optional(count, 'In a batch, the place of the refused change, from 0.'),
  outcome: optional(oneOf('unknown'), 'The change may or may not have been made.'),
});

/** Answers with RFC 9457 problem details. */
export function sendProblem(res: Response, problem: Problem): void {
  const { code, reason = code, message, status = STATUS_OF[code], index, outcome } = problem;
  if (status === 401) res.set('WWW-Authenticate', 'Bearer');
  if (status === 503) res.set('Retry-After', '1');
  res
    .status(status)
    .set({ 'Cache-Control': 'no-store', 'X-Content-Type-Options': 'nosniff' })
    .type('application/problem+json');
  res.send(
    JSON.stringify({
      type: 'about:blank',
      title: STATUS_CODES[status],
      status,
      code,
      reason,
      detail: message,
      index,
      outcome,
    }),
  );
}

export function isUnavailable(error: unknown): error is CttmError {
  return error instanceof CttmError && error.code === 'unavailable';
}

/** Express takes `next(undefined)` and `next('route')` as leave to go on, so only an object may be passed to it. */
export function asError(thrown: unknown): object {
  return typeof thrown === 'object' && thrown !== null
    ? thrown
    : new Error(`Thrown while authorizing: ${String(thrown)}`);
}

export function pathOf(url: string): string {
  const queryAt = url.indexOf('?');
  return queryAt < 0 ? url : url.slice(0, queryAt);
}

export function whereOf(req: Request): Where {
  return { method: req.method, path: pathOf(req.originalUrl) };
}
