import express, { type Request, type RequestHandler, type Response } from 'express';
import { CttmError } from '../../src/base/errors';
import { type Fields, isObject } from '../../src/base/fields';
import type { Pace } from '../../src/base/work';
import { parseJson, receive, unreadable } from './bodies';

export const JSON_TYPE = 'application/json';
const MOST_BYTES = 1024 * 1024;

const utf8 = new TextDecoder('utf-8', { fatal: true });

export function mediaTypeOf(req: Request): string {
  const type = req.headers['content-type'] ?? '';
  return type === JSON_TYPE ? type : type.replace(/;.*/s, '').trim().toLowerCase();
}

/** For a body whose length is stated, which Node.js holds its sender to. Express's parser takes several times as long. */
const readPlain: RequestHandler = (req, _res, done) => {
  const chunks: Buffer[] = [];
  req.on('data', (chunk: Buffer) => chunks.push(chunk));
  req.on('end', () => {
    req.body = chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
    done();
  });
};

/** The body as text, or as what the host app's own parser has made of it. */
async function readBody(req: Request, res: Response, limit = MOST_BYTES): Promise<unknown> {
  const { 'content-length': length, 'content-encoding': encoding } = req.headers;
  const isPlain = encoding === undefined && Number(length) > 0 && Number(length) <= limit && !req.readableEncoding;
  const readBytes = isPlain ? readPlain : express.raw({ type: () => true, limit });
  const error = req.readableEnded ? undefined : await receive(readBytes, req, res);
  if (error?.status === 413) throw new CttmError('limit', `A request's body may hold at most ${limit} bytes.`);
  if (error) throw unreadable();
  try {
    return Buffer.isBuffer(req.body) ? utf8.decode(req.body) : req.body;
  } catch {
    throw new CttmError('invalid', 'The body must be UTF-8.');
  }
}

/** Gives the function that reads a form's field, which must be there once unless it has a default. */
export async function readForm(
  req: Request,
  res: Response,
  limit?: number,
): Promise<(name: string, byDefault?: string) => string> {
  const body = await readBody(req, res, limit);
  const form = new URLSearchParams(typeof body === 'string' ? body : '');
  return (name, byDefault) => {
    const [value = byDefault, ...others] = isObject(body) ? [body[name]].flat() : form.getAll(name);
    if (typeof value === 'string' && value !== '' && others.length === 0) return value;
    throw new CttmError('invalid', `The form must hold ${name} once.`);
  };
}

export function readJson(text: string, what: string, pace: Pace): Promise<unknown> {
  return parseJson(text, pace, () => `${what} must be valid JSON.`);
}

export async function readJsonObject(req: Request, res: Response, pace: Pace, limit?: number): Promise<Fields> {
  if (mediaTypeOf(req) !== JSON_TYPE) throw new CttmError('invalid', `Content-Type must be ${JSON_TYPE}.`);
  const body = await readBody(req, res, limit);
  const value = typeof body === 'string' ? await readJson(body, 'The body', pace) : body;
  if (isObject(value)) return value;
  throw new CttmError('invalid', 'The body must be a JSON object.');
}
