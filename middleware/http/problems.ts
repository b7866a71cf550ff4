import { STATUS_CODES } from 'node:http';
import type { Request, Response } from 'express';
import { CttmError, type ErrorCode, STATUS_OF_CODE } from '../../src/base/errors';
import type { Where } from '../../src/base/events';

export type ProblemCode = ErrorCode | 'unauthenticated';

export const STATUS_OF: Record<ProblemCode, number> = { ...STATUS_OF_CODE, unauthenticated: 401 };

export interface Problem {
  code: ProblemCode;
  message: string;
  /** Where it is not the code's usual one. */
  status?: number;
  index?: number;
  outcome?: 'unknown';
}

/** Answers with RFC 9457 problem details. */
export function sendProblem(res: Response, { code, message, status = STATUS_OF[code], index, outcome }: Problem): void {
  if (status === 401) res.set('WWW-Authenticate', 'Bearer');
  if (status === 503) res.set('Retry-After', '1');
  res
    .status(status)
    .set({ 'Cache-Control': 'no-store', 'X-Content-Type-Options': 'nosniff' })
    .type('application/problem+json');
  res.send(
    JSON.stringify({ type: 'about:blank', title: STATUS_CODES[status], status, code, detail: message, index, outcome }),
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

export function whereOf(req: Request): Where {
  return { method: req.method, path: req.originalUrl.split('?', 1)[0] as string };
}
