import { inOneStep } from '../../base/work';
import { prolongToken } from '../../policy/decisions/tokens';
import type { Engine } from '../../engine/engine';
import { budgetFor } from '../../engine/requests';
import { type Issued, issueTimeOf, issueToken, type Token } from './tokens';

/** Early, so that a page may then be idle for most of an hour. */
const RENEWED_AFTER_MS = 5 * 60_000;

/** What follows the token in the cookie of the app at an origin, if it is time for that. */
export async function renewToken(engine: Engine, token: Token, origin: string): Promise<Issued | undefined> {
  const now = engine.settings.now();
  if (token.renewableAt !== origin || now < issueTimeOf(token) + RENEWED_AFTER_MS) return undefined;
  const holder = await engine.read(
    (view, moment) => inOneStep(() => prolongToken(view, token.holder, token.hasAgreed === true, moment)),
    budgetFor({ caller: token.holder }, token.holder.token.tenant),
  );
  return holder && issueToken(engine, { ...token, holder, issuedAt: now });
}
