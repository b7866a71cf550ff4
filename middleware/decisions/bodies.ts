import express, { type Request, type Response } from 'express';
import { CttmError } from '../../src/base/errors';

export type Fields = Record<string, unknown>;

export const JSON_TYPE = 'application/json';
const MOST_BYTES = 1024 * 1024;

const readBytes = express.raw({ type: () => true, limit: MOST_BYTES });
const utf8 = new TextDecoder('utf-8', { fatal: true });

export function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function mediaTypeOf(req: Request): string {
  return (req.headers['content-type'] ?? '').replace(/;.*/s, '').trim().toLowerCase();
}

function refusalOf(error: unknown): CttmError {
  return (error as { status?: number }).status === 413
    ? new CttmError('limit', `A request's body may hold at most ${MOST_BYTES} bytes.`)
    : new CttmError('invalid', 'The body cannot be read. Check its Content-Length and Content-Encoding.');
}

/** The body as text, or as what the host app's own parser has made of it. */
export async function readBody(req: Request, res: Response): Promise<unknown> {
  if (!req.readableEnded) {
    await new Promise<void>((resolve, reject) =>
      readBytes(req, res, (error: unknown) => (error ? reject(refusalOf(error)) : resolve())),
    );
  }
  try {
    return Buffer.isBuffer(req.body) ? utf8.decode(req.body) : req.body;
  } catch {
    throw new CttmError('invalid', 'The body must be UTF-8.');
  }
}

export function parseJson(text: unknown, what: string): unknown {
  try {
    if (typeof text === 'string') return JSON.parse(text);
  } catch {
    // The parser's message would repeat the text, which may hold secrets.
  }
  throw new CttmError('invalid', `${what} must be valid JSON.`);
}

export async function readJsonObject(req: Request, res: Response): Promise<Fields> {
  if (mediaTypeOf(req) !== JSON_TYPE) throw new CttmError('invalid', `Content-Type must be ${JSON_TYPE}.`);
  const body = await readBody(req, res);
  const value = typeof body === 'string' ? parseJson(body, 'The body') : body;
  if (isObject(value)) return value;
  throw new CttmError('invalid', 'The body must be a JSON object.');
}
