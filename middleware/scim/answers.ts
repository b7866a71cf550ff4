import type { Request, Response } from 'express';
import type { Budget } from '../../src/authority/budget';
import type { Engine } from '../../src/authority/engine';
import { Pacer } from '../../src/authority/pacer';
import { withoutSecrets } from '../../src/authority/secrets';
import type { CttmError } from '../../src/base/errors';
import { ScimError } from '../../src/scim/errors';
import { writeJson } from '../../src/scim/write-json';
import { HttpRefusal } from '../admin/refusal';
import { whereOf } from '../problems';
import type { Reply } from './endpoints';

/** Not `res.json`, which would add an ETag that the service says it does not have. */
function write(res: Response, status: number, chunks: Buffer[]): void {
  res.status(status).set({ 'Cache-Control': 'no-store', 'X-Content-Type-Options': 'nosniff' });
  const length = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
  if (length > 0) res.set({ 'Content-Type': 'application/scim+json; charset=utf-8', 'Content-Length': String(length) });
  for (const chunk of chunks.slice(0, -1)) res.write(chunk);
  res.end(chunks.at(-1));
}

export async function send(res: Response, { status, body, location }: Reply, budget: Budget): Promise<void> {
  const chunks = body ? await new Pacer(budget).run(writeJson(body)) : [];
  if (location) res.location(location);
  write(res, status, chunks);
}

function scimTypeOf(error: CttmError): string | undefined {
  if (error instanceof ScimError) return error.scimType;
  if (error.code === 'conflict') return 'uniqueness';
  return error.status === 400 ? 'invalidSyntax' : undefined;
}

export function refuse({ events }: Engine, req: Request, res: Response, error: CttmError): void {
  const { status } = error;
  const [{ method, path }, message] = [whereOf(req), withoutSecrets(error.message)];
  const code = status === 401 ? 'unauthenticated' : error.code;
  events.emit('refusal', { code, status, message, method, path: withoutSecrets(path) });
  if (error instanceof HttpRefusal) res.set(error.headers);
  if (status === 503) res.set('Retry-After', '1');
  const schemas = ['urn:ietf:params:scim:api:messages:2.0:Error'];
  const body = { schemas, status: String(status), scimType: scimTypeOf(error), detail: message };
  write(res, status, [Buffer.from(JSON.stringify(body))]);
}
