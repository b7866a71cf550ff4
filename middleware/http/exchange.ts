import type { Request, RequestHandler, Response } from 'express';
import { CttmError, quote } from '../../src/base/errors';
import type { Events } from '../../src/base/events';
import { type ProblemCode, STATUS_OF, whereOf } from './problems';
import { type Known, Unauthenticated } from '../../src/authority/callers/credentials';
import { JSON_TYPE } from './small-bodies';

/** How a protocol words a refusal. */
export interface Dialect {
  challenge: string;
  /** Of a refusal. Default: plain text. */
  type?: string;
  refusal(message: string, status: number): string;
}

export const AUTHZEN: Dialect = { challenge: 'Bearer realm="cttm"', refusal: (message) => message };
export const OSLO: Dialect = { challenge: 'Basic realm="cttm"', refusal: () => 'False' };

/** Written by hand, so that no setting of the host app changes it, and no ETag is computed. */
function send(res: Response, status: number, type: string, body: string): void {
  res.statusCode = status;
  res.setHeader('Content-Type', type);
  res.setHeader('Cache-Control', 'no-store');
  res.setHeader('X-Content-Type-Options', 'nosniff');
  res.end(body);
}

const TEXT_TYPE = 'text/plain; charset=utf-8';

export const sendText = (res: Response, status: number, text: string): void => send(res, status, TEXT_TYPE, text);

export const sendJson = (res: Response, status: number, body: object): void =>
  send(res, status, JSON_TYPE, JSON.stringify(body));

/** Where the request says that its router is. */
export function addressOf(req: Request): string {
  const host = req.headers.host ?? '';
  if (/^[\w.:[\]-]+$/.test(host)) return `${req.protocol}://${host}${req.baseUrl}`;
  throw new CttmError('invalid', `${quote(host)} is not a host. Send the Host header of this service.`);
}

/** In forward auth, what follows the permission is the path of an app's own request, and may hold its secrets. */
export const withoutAppPath = (path: string): string => path.replace(/(\/tenants\/[^/]+\/auth\/[^/]+).*/is, '$1');

/** Makes a route that always answers in its protocol's own terms, whatever goes wrong. */
export function exchange(
  events: Events,
  dialect: Dialect,
  answer: (req: Request, res: Response, known: Known) => unknown,
): RequestHandler {
  const sendRefusal = (res: Response, status: number, message: string): void =>
    send(res, status, dialect.type ?? TEXT_TYPE, dialect.refusal(message, status));

  function refuse(req: Request, res: Response, { user }: Known, code: ProblemCode, message: string): void {
    const status = STATUS_OF[code];
    if (status === 401) res.setHeader('WWW-Authenticate', dialect.challenge);
    if (status === 503) res.setHeader('Retry-After', '1');
    const { method, path } = whereOf(req);
    events.emit('refusal', { user, code, status, message, method, path: withoutAppPath(path) });
    sendRefusal(res, status, message);
  }

  return async function cttmDecision(req, res) {
    const known: Known = {};
    try {
      const id = req.headers['x-request-id'];
      if (id !== undefined) res.setHeader('X-Request-ID', id);
      await answer(req, res, known);
    } catch (error) {
      const isRefusal = error instanceof CttmError || error instanceof Unauthenticated;
      // The host app's own time-out may have answered already.
      if (isRefusal && !res.headersSent) return refuse(req, res, known, error.code, error.message);
      events.report(error);
      if (!res.headersSent) sendRefusal(res, 500, 'The decision failed. The cause is in the log.');
    }
  };
}
