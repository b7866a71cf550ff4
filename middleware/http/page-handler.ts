import type { Request, RequestHandler, Response } from 'express';
import { markup, sendPage } from './page';
import { asError, isUnavailable } from './problems';

export function showTooMany(res: Response): void {
  res.set('Retry-After', '60');
  sendPage(res, 429, 'Too many attempts', markup`<p>Please wait a minute, and try again.</p>`);
}

function showUnavailable(res: Response): void {
  res.set('Retry-After', '1');
  sendPage(res, 503, 'Try again shortly', markup`<p>Signing in and out does not work just now.</p>`);
}

/** A route that a browser visits to sign in or out. Express 4 does not catch a rejection, so this does. */
export function handler(handle: (req: Request, res: Response) => Promise<void> | void): RequestHandler {
  return function cttmSso(req, res, next) {
    res.set({ 'Cache-Control': 'no-store', 'Referrer-Policy': 'same-origin' });
    (async () => handle(req, res))().catch((error: unknown) =>
      isUnavailable(error) && !res.headersSent ? showUnavailable(res) : next(asError(error)),
    );
  };
}
