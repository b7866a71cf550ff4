import type { Request, RequestHandler, Response } from 'express';
import { CttmError } from '../../src/base/errors';
import { jsonValueOf } from '../../src/files/text/json-value';
import type { Pace } from '../../src/base/work';

const UPLOAD_MS = 120_000;

/**
 * Runs one of Express's body parsers, and gives its error if there is one. By itself it never calls
 * back for a compressed body whose sender has gone, or for one that just stops.
 */
export function receive(
  parser: RequestHandler,
  req: Request,
  res: Response,
  timeoutMs = UPLOAD_MS,
): Promise<{ status?: number } | undefined> {
  return new Promise((resolve) => {
    const timer = setTimeout(() => req.destroy(), timeoutMs).unref();
    const cutOff = (): void => finish({ status: 400 });
    function finish(error?: unknown): void {
      clearTimeout(timer);
      res.off('close', cutOff);
      resolve(error as { status?: number } | undefined);
    }
    if (req.socket?.destroyed) return cutOff();
    res.once('close', cutOff);
    void parser(req, res, finish);
  });
}

export const unreadable = (): CttmError =>
  new CttmError('invalid', 'The body cannot be read. Check its Content-Length and Content-Encoding.');

/** Parses in slices. `refusal` words a fault, given where it is. */
export async function parseJson(text: string, pace: Pace, refusal: (where: string) => string): Promise<unknown> {
  const parsed = await pace(jsonValueOf(text));
  if ('value' in parsed) return parsed.value;
  throw new CttmError('invalid', refusal(parsed.faultAt));
}
