import { promisify } from 'node:util';
import type { Request } from 'express';
import type { Engine } from '../../src/engine/engine';
import { endOwnSession, type SignIn, signInOf } from '../../src/authority/sso/sessions';
import type { SignedIn } from '../../src/authority/sso/signed-in';
import { fromStore } from '../../src/engine/unavailable';

const dataOf = (req: Request): { cttm?: SignedIn } | undefined => req.session as { cttm?: SignedIn } | undefined;

export const signedInOf = (req: Request): SignedIn | undefined => dataOf(req)?.cttm;

/** Names the session's sign-in, for `signInStands`. Whether it stands now is for `callerOfSession` to say. */
export function signInOfSession(req: Request): SignIn | undefined {
  const signedIn = dataOf(req)?.cttm;
  return signedIn?.lease && signInOf(signedIn);
}

export function requireSession(req: Request): void {
  if (typeof req.session?.regenerate === 'function') return;
  throw new Error('ssoRouter needs express-session. Mount it first: app.use(session({ … })).');
}

const run = (req: Request, step: 'regenerate' | 'save'): Promise<void> =>
  fromStore(() => promisify(req.session[step]).call(req.session) as Promise<void>);

export const saveSession = (req: Request): Promise<void> => run(req, 'save');

/** Gives the session a new id, so that one which was planted or seen before is worth nothing. The host's data stays. */
export async function startSession(engine: Engine, req: Request, signedIn: SignedIn): Promise<void> {
  const earlier = dataOf(req)?.cttm;
  if (earlier?.lease) await endOwnSession(engine, earlier);
  const { cookie: _cookie, ...hostData } = req.session;
  await run(req, 'regenerate');
  Object.assign(req.session, hostData, { cttm: signedIn });
  // A browser may follow the redirect before express-session would have saved it.
  await run(req, 'save');
}

/** Gives the sign-in that it ended. */
export async function endSession(engine: Engine, req: Request): Promise<SignedIn | undefined> {
  const data = dataOf(req);
  const signedIn = data?.cttm;
  if (signedIn?.lease) await endOwnSession(engine, signedIn);
  delete data?.cttm;
  return signedIn;
}

/** A POST from a provider comes without the session's cookie. A new session for it would replace the browser's own. */
export function keepBrowsersSession(req: Request): void {
  if (!req.headers.cookie?.includes(encodeURIComponent(req.sessionID))) delete (req as Partial<Request>).session;
}
