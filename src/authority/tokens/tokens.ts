import { randomBytes } from 'node:crypto';
import { inOneStep } from '../../base/work';
import { type Caller, credentialOf, nameOfTokens, type TokenHolder } from '../../policy/decisions/callers';
import { narrowToToken, type TokenRequest } from '../../policy/decisions/tokens';
import type { Engine } from '../../engine/engine';
import { budgetFor } from '../../engine/requests';
import { sealToken, unsealToken } from './sealing';

/** What is sealed in a token. */
export interface Token {
  holder: TokenHolder;
  /** How the user proved who they are, in Keystone's words. */
  method: 'password' | 'application_credential' | 'mapped';
  /** A process must have come this far to judge it. */
  revision: number;
  /** By the issuer's clock. Its `startedAt`, which places it among revocations, may be later. */
  issuedAt?: number;
  /** Whether the user has agreed to be named to the app. */
  hasAgreed?: boolean;
  /** The origin of the app whose cookie it was made for. No other token is renewed. */
  renewableAt?: string;
}

/** One from an older process has no `issuedAt`. */
export const issueTimeOf = ({ issuedAt, holder }: Token): number => issuedAt ?? holder.token.startedAt;

/** Works out a token for a key or a sign-in. It is worth nothing until it is sealed. */
export function draftToken(
  engine: Engine,
  source: Caller,
  { method, ...wanted }: Pick<TokenRequest, 'tenant' | 'signIn'> & Pick<Token, 'method'>,
): Promise<Token> {
  const { endedSignIns } = engine;
  const request = { ...wanted, id: randomBytes(16).toString('base64url'), epoch: endedSignIns.epoch };
  return engine.read(
    (view, moment, revision) =>
      inOneStep(() => {
        const startedAt = endedSignIns.startFor(nameOfTokens(source.user, request.tenant));
        const holder = narrowToToken(view, source, { ...request, startedAt }, moment);
        return { holder, method, revision, issuedAt: moment.now };
      }),
    budgetFor({ caller: source }, undefined),
  );
}

/** A token as it is handed out. */
export interface Issued {
  token: string;
  lastsMs: number;
}

export async function issueToken(engine: Engine, token: Token): Promise<Issued> {
  return { token: await sealToken(engine, token), lastsMs: token.holder.token.expiresAt - engine.settings.now() };
}

/** Whether a token has not ended. With `tenant`, it must also be that tenant's. */
export async function isCurrent(engine: Engine, { holder, revision }: Token, tenant?: string): Promise<boolean> {
  // Another process may have issued it a moment ago.
  if (engine.revision < revision) await engine.refresh();
  return engine.read(
    (view, moment, at) =>
      inOneStep(() => at >= revision && !!credentialOf(view, holder, moment, tenant ?? holder.token.tenant)),
    budgetFor({ caller: holder }, holder.token.tenant),
  );
}

/** The token that a text is, if it is a current one. With `tenant`, it must also be that tenant's. */
export async function currentToken(engine: Engine, text: unknown, tenant?: string): Promise<Token | undefined> {
  const token = await unsealToken<Token>(engine, text);
  return token && (await isCurrent(engine, token, tenant)) ? token : undefined;
}
