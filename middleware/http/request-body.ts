import { raw, type Request, type Response } from 'express';
import { CttmError } from '../../src/base/errors';
import { hold } from '../../src/base/held';
import type { Pace, Work } from '../../src/base/work';
import { asWritten } from '../../src/base/fields';
import { parseJson, receive, unreadable } from './bodies';
import { HttpRefusal } from './refusal';

const BODY_LIMIT = 8 * 2 ** 20;
const DECODED_AT_ONCE = 256 * 1024;
const SHORT_BODY = 16 * 1024;

export type Body = { json: unknown } | { text: string };

function tooLarge(limit: number): CttmError {
  return new CttmError('limit', `The body may hold at most ${limit} bytes. Send it in several parts.`);
}

/** The body's bytes, or whatever the host's own parser has made of them. */
async function contentOf(req: Request, res: Response, limit: number): Promise<unknown> {
  if (req.readableEnded) return req.body;
  const error = await receive(raw({ type: () => true, limit }), req, res);
  if (!error && Buffer.isBuffer(req.body)) return req.body;
  throw error?.status === 413 ? tooLarge(limit) : unreadable();
}

function* textOf(bytes: Uint8Array): Work<string> {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  let text = '';
  try {
    for (let at = 0; at < bytes.length; at += DECODED_AT_ONCE) {
      const part = bytes.subarray(at, at + DECODED_AT_ONCE);
      text += decoder.decode(part, { stream: at + DECODED_AT_ONCE < bytes.length });
      yield hold(part.length);
    }
  } catch {
    throw new CttmError('invalid', 'The body is not UTF-8. Save it as UTF-8, and send it again.');
  }
  return text;
}

/** Whether a body may be large or slow to come. */
export function isUpload(req: Request): boolean {
  const { headers } = req;
  const isShort = Number(headers['content-length']) <= SHORT_BODY && headers['content-encoding'] === undefined;
  return hasBody(req) && !isShort;
}

/** A body that went unnoticed would take a trust's scope with it, so any sign of one counts. */
function hasBody({ headers, body, httpVersionMajor }: Request): boolean {
  if (headers['transfer-encoding'] !== undefined) return true;
  if (headers['content-length'] !== undefined) return Number(headers['content-length']) !== 0;
  return Object.keys(body ?? {}).length > 0 || (httpVersionMajor > 1 && headers['content-type'] !== undefined);
}

/** Reads a change's body. A form is never taken, parsed by the host or not, since any site can post one. */
export async function bodyOf(
  req: Request,
  res: Response,
  route: { textBody?: readonly string[]; bodyLimit?: number },
  pace: Pace,
): Promise<Body> {
  const { textBody = [], bodyLimit = BODY_LIMIT } = route;
  if (!hasBody(req)) return { json: {} };
  if (Number(req.headers['content-length']) > bodyLimit) throw tooLarge(bodyLimit);

  const received = await contentOf(req, res, bodyLimit);
  if (Buffer.isBuffer(received) && received.length === 0) return { json: {} };
  const type = req.headers['content-type']?.split(';', 1)[0]?.trim().toLowerCase() ?? '';
  const isJson = /^application\/([\w.-]+\+)?json$/.test(type);
  const isText = textBody.includes(isJson ? 'application/json' : type);
  if (!isText && !isJson) {
    const types = [...new Set(['application/json', ...textBody])].join(' or ');
    throw new HttpRefusal(415, 'invalid', `Send the body with Content-Type: ${types}.`);
  }
  if (received === undefined) throw new Error('The body was read before the admin router, and is not in req.body.');
  const content = Buffer.isBuffer(received) ? await pace(textOf(received)) : received;
  if (typeof content !== 'string') return isText ? { text: asWritten(content) } : { json: content };
  return isText
    ? { text: content }
    : { json: await parseJson(content, pace, (where) => `The body is not valid JSON${where}.`) };
}
