import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import type { Express, Request, RequestHandler, Response } from 'express';

/** Sees a request begin. It may use nothing that Express adds to one. */
export type Observer = (req: IncomingMessage, res: ServerResponse) => void;

const EVALUATION = /^\/tenants\/[\w.-]+\/access\/v1\/evaluations?$/;

/**
 * Takes evaluations straight to the decision router. An Express app gives each request and response
 * another prototype, which costs more than the whole evaluation, and these need no browser's headers.
 */
export function withShortcut(app: Express, decisions: RequestHandler, observers: Observer[]): RequestListener {
  return (req, res) => {
    for (const observe of observers) observe(req, res);
    if (req.method !== 'POST' || !EVALUATION.test(req.url ?? '')) return void app(req, res);
    void decisions(req as Request, res as Response, () => app(req, res));
  };
}

/** What `req.ip` would be, by the app's `trust proxy`. */
export function addressFinder(app: Express): (req: IncomingMessage) => string | undefined {
  if (!app.get('trust proxy')) return ({ socket }) => socket.remoteAddress;
  return ({ socket, headers }) => Reflect.get(app.request, 'ip', { app, socket, headers });
}
