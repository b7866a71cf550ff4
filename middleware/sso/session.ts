import { promisify } from 'node:util';
import type { Request } from 'express';
import type { SignedIn, SsoService } from '../../src/authority/sso/service';
import { CttmError } from '../../src/base/errors';

const dataOf = (req: Request): { cttm?: SignedIn } | undefined => req.session as { cttm?: SignedIn } | undefined;

export const signedInOf = (req: Request): SignedIn | undefined => dataOf(req)?.cttm;

export function requireSession(req: Request): void {
  if (typeof req.session?.regenerate === 'function') return;
  throw new Error('ssoRouter needs express-session. Mount it first: app.use(session({ … })).');
}

async function run(req: Request, step: 'regenerate' | 'save'): Promise<void> {
  try {
    await promisify(req.session[step]).call(req.session);
  } catch (cause) {
    if (cause instanceof CttmError) throw cause;
    throw new CttmError('unavailable', 'The store cannot be reached. Try again shortly.', { cause });
  }
}

export const saveSession = (req: Request): Promise<void> => run(req, 'save');

/** Gives the session a new id, so that one which was planted or seen before is worth nothing. The host's data stays. */
export async function startSession(sso: SsoService, req: Request, signedIn: SignedIn): Promise<void> {
  await sso.end(signedInOf(req));
  const { cookie: _cookie, ...hostData } = req.session;
  await run(req, 'regenerate');
  Object.assign(req.session, hostData, { cttm: signedIn });
  // A browser may follow the redirect before express-session would have saved it.
  await run(req, 'save');
}

/** Gives the sign-in that it ended. */
export async function endSession(sso: SsoService, req: Request): Promise<SignedIn | undefined> {
  const data = dataOf(req);
  const signedIn = data?.cttm;
  await sso.end(signedIn);
  delete data?.cttm;
  return signedIn;
}

/** A POST from a provider comes without the session's cookie. A new session for it would replace the browser's own. */
export function keepBrowsersSession(req: Request): void {
  if (!req.headers.cookie?.includes(encodeURIComponent(req.sessionID))) delete (req as Partial<Request>).session;
}
