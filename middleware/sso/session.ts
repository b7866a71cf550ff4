import { promisify } from 'node:util';
import type { Request } from 'express';
import type { Engine } from '../../src/engine/engine';
import {
  endOwnSession,
  holdsLease,
  type Session,
  type SignIn,
  signInOf,
  signInStands,
} from '../../src/authority/sso/sessions';
import { fromStore } from '../../src/engine/unavailable';
import type { NameId } from '../../src/federation/identity';
import { type Caller, credentialOf } from '../../src/policy/decisions/callers';

/** What we keep in the host's session, under `cttm`. */
export interface SignedIn extends Session {
  born: number;
  revision: number;
  /** What the provider needs to end its own session. */
  logout?: { providerId: string; nameId: NameId; sessionIndex?: string; idToken?: string };
}

const dataOf = (req: Request): { cttm?: SignedIn } | undefined => req.session as { cttm?: SignedIn } | undefined;

function callerOf(engine: Engine, signedIn: SignedIn): Caller | undefined | Promise<Caller | undefined> {
  if (engine.revision < signedIn.revision || !signInStands(engine, signInOf(signedIn))) return undefined;
  const caller = { user: signedIn.user, born: signedIn.born };
  return engine.peek((view) => credentialOf(view, caller, engine.moment()) && caller);
}

async function callerFromStore(engine: Engine, signedIn: SignedIn): Promise<Caller | undefined> {
  if (engine.moment().hasPassed(signedIn.expiresAt)) return undefined;
  if (signedIn.epoch === undefined && !(await holdsLease(engine, signedIn))) return undefined;
  // Another process may have signed the user in a moment ago.
  if (!engine.isFresh || engine.revision < signedIn.revision) await engine.refresh();
  return callerOf(engine, signedIn);
}

/** The user whom the SSO router signed in, while that sign-in stands. It is a promise only if the store must be asked. */
export function callerOfSession(engine: Engine, req: Request): Caller | undefined | Promise<Caller | undefined> {
  const signedIn = dataOf(req)?.cttm;
  if (!signedIn?.lease) return undefined;
  const isAtHand = signedIn.epoch !== undefined && engine.isFresh && engine.revision >= signedIn.revision;
  return isAtHand ? callerOf(engine, signedIn) : callerFromStore(engine, signedIn);
}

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
