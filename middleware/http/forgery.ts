import type { Request } from 'express';
import { CttmError } from '../../src/base/errors';

export function isSameOrigin(req: Request): boolean {
  const { origin, host, 'sec-fetch-site': site } = req.headers;
  if (site !== undefined) return site === 'same-origin' || site === 'none';
  // A browser sends one of the two with every change. Any other client holds no victim's cookies.
  if (origin === undefined) return true;
  const forwarded = req.app.get('trust proxy') ? req.get('x-forwarded-host')?.split(',', 1)[0]?.trim() : undefined;
  return URL.canParse(origin) && new URL(origin).host === (forwarded ?? host)?.toLowerCase();
}

/** Refuses a change that another origin's page made a signed-in browser send. */
export function requireSameOrigin(req: Request): void {
  if (isSameOrigin(req)) return;
  throw new CttmError(
    'forbidden',
    'A signed-in browser can make changes only from pages of this origin. From elsewhere, use a key.',
  );
}
