import { randomUUID } from 'node:crypto';
import { CttmError } from 'cttm';
import type { NextFunction, Request, Response } from 'express';
import { html, type Html } from './html';

declare module 'express-session' {
  interface SessionData {
    formToken: string;
  }
}

/** Goes in each form. Another site cannot read it, so it cannot send the form in a visitor's name (CSRF). */
export function formToken(req: Request): Html {
  req.session.formToken ??= randomUUID();
  return html`<input type="hidden" name="token" value="${req.session.formToken}" />`;
}

export function requireFormToken(req: Request, res: Response, next: NextFunction): void {
  if (req.session.formToken && req.body?.token === req.session.formToken) next();
  else res.status(403).type('text').send('This form is out of date. Go back, reload the page and try again.');
}

/** Waits for a form's change, and words its outcome. A refusal says what would make it work, such as a missing trust. */
export async function outcomeOf(res: Response, change: Promise<unknown>, done: string): Promise<Html> {
  try {
    await change;
    return html`<p class="card allowed" role="status">${done}</p>`;
  } catch (error) {
    if (!(error instanceof CttmError)) throw error;
    res.status(error.status);
    return html`<p class="card denied" role="alert">${error.message}</p>`;
  }
}
