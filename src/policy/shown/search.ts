import type { PageOptions } from './pages';

export interface Search extends PageOptions {
  /** Only items that hold this text. */
  q?: string;
}

/** Tells whether any of some texts holds what is sought. Unlike a name, a search ignores all case. */
export function finder(q: string | undefined): (...texts: (string | undefined)[]) => boolean {
  if (!q) return () => true;
  const sought = q.toLowerCase();
  return (...texts) => texts.some((text) => text?.toLowerCase().includes(sought));
}
