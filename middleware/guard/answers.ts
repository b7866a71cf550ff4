import type { Request, Response } from 'express';
import { type Problem, sendProblem, STATUS_OF } from '../http/problems';

// Fixed words only: nothing from the request or the policy goes into these pages.
const PAGES: Partial<Record<Problem['code'], [title: string, text: string]>> = {
  unauthenticated: ['Please sign in', 'You need to sign in to see this page.'],
  forbidden: [
    'No access',
    'Your account does not have access to this page. An admin of your organisation can find out why.',
  ],
  not_found: ['Not found', 'There is nothing at this address.'],
  unavailable: ['Try again shortly', 'Your access cannot be checked just now.'],
};

export const isBrowser = (req: Request): boolean => req.accepts(['json', 'html']) === 'html';

/** Turns a request away: with a page for a person, and with problem details for a program. */
export function turnAway(req: Request, res: Response, problem: Problem): void {
  const page = PAGES[problem.code];
  res.vary('Accept');
  if (!page || !isBrowser(req)) return sendProblem(res, problem);
  if (problem.code === 'unauthenticated') res.set('WWW-Authenticate', 'Bearer');
  res.status(STATUS_OF[problem.code]).set('Cache-Control', 'no-store').type('html');
  res.send(
    `<!doctype html><html lang="en"><meta name="viewport" content="width=device-width"><title>${page[0]}</title><h1>${page[0]}</h1><p>${page[1]}</p></html>`,
  );
}

export function askToSignIn(req: Request, res: Response, loginUrl: string | undefined): void {
  if (loginUrl === undefined || !isBrowser(req)) {
    return turnAway(req, res, {
      code: 'unauthenticated',
      message: 'Sign in, or send a current key as a bearer token.',
    });
  }
  // The browser comes back with a GET, which would not repeat any other request.
  const comesBack = req.method === 'GET' || req.method === 'HEAD';
  const returnTo = encodeURIComponent(req.originalUrl.replace(/^[/\\]+/, '/'));
  res.vary('Accept').set('Cache-Control', 'no-store');
  if (comesBack) res.redirect(302, `${loginUrl}${loginUrl.includes('?') ? '&' : '?'}returnTo=${returnTo}`);
  else res.redirect(303, loginUrl);
}
