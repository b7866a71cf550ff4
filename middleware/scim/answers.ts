import { pipeline } from 'node:stream/promises';
import type { Request, Response } from 'express';
import type { ScimCall } from '../../src/authority/scim/service';
import { withoutSecrets } from '../../src/authority/secrets';
import type { CttmError } from '../../src/base/errors';
import type { Events } from '../../src/base/events';
import { ScimError } from '../../src/scim/errors';
import { whereOf } from '../http/problems';
import { headersOf } from '../http/refusal';
import type { Reply } from './endpoints';

const ALWAYS = { 'Cache-Control': 'no-store', 'X-Content-Type-Options': 'nosniff' };
const CONTENT_TYPE = { 'Content-Type': 'application/scim+json; charset=utf-8' };
/** A client that reads nothing for so long is dropped, with the part that is held for it. */
const STALLED_MS = 30_000;

/** Not `res.json`, which would add an ETag that the service says it does not have. */
function write(res: Response, status: number, chunks: Buffer[]): void {
  res.status(status).set(ALWAYS);
  const length = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
  if (length > 0) res.set({ ...CONTENT_TYPE, 'Content-Length': String(length) });
  for (const chunk of chunks.slice(0, -1)) res.write(chunk);
  res.end(chunks.at(-1));
}

/** A failure on the way breaks the connection, so that no client takes what it has for the whole page. */
async function stream(res: Response, text: AsyncIterable<Buffer | string>): Promise<void> {
  res.set({ ...ALWAYS, ...CONTENT_TYPE });
  if (res.req.method === 'HEAD') return void res.end();
  res.setTimeout(STALLED_MS, () => res.destroy());
  try {
    await pipeline(text, res);
  } catch (error) {
    res.destroy();
    const hasClientLeft = (error as NodeJS.ErrnoException).code?.startsWith('ERR_STREAM_');
    if (!hasClientLeft) throw error;
  }
}

export async function send(res: Response, { status, body, location, more }: Reply, call: ScimCall): Promise<void> {
  if (body && more) return stream(res, call.textOfList(body, more));
  const chunks = body ? await call.textOf(body) : [];
  if (location) res.location(location);
  write(res, status, chunks);
}

function scimTypeOf(error: CttmError): string | undefined {
  if (error instanceof ScimError) return error.scimType;
  if (error.code === 'conflict') return 'uniqueness';
  return error.status === 400 ? 'invalidSyntax' : undefined;
}

export function refuse(events: Events, req: Request, res: Response, error: CttmError): void {
  const { status } = error;
  const [{ method, path }, message] = [whereOf(req), withoutSecrets(error.message)];
  const code = status === 401 ? 'unauthenticated' : error.code;
  events.emit('refusal', { code, status, message, method, path: withoutSecrets(path) });
  // A page that has broken off.
  if (res.headersSent) return;
  res.set(headersOf(error));
  if (status === 503) res.set('Retry-After', '1');
  const schemas = ['urn:ietf:params:scim:api:messages:2.0:Error'];
  const body = { schemas, status: String(status), scimType: scimTypeOf(error), detail: message };
  write(res, status, [Buffer.from(JSON.stringify(body))]);
}
