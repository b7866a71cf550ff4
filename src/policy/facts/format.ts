import { CttmError } from '../../base/errors';
import type { FormatFact } from './facts';
import type { View } from './view';

export const CURRENT_FORMAT: FormatFact = { kind: 'format', version: 2 };

/** Whether only processes that know today's facts can decide on this store. */
export function isUpgraded(view: View): boolean {
  return view.find({ kind: 'format' }) !== undefined;
}

/** A process of format 1 ignores the facts and fields that it does not know, and would allow in spite of them. */
export function requireUpgraded(view: View, feature: string): void {
  if (isUpgraded(view)) return;
  throw new CttmError(
    'conflict',
    `The store is at format 1, which cannot hold ${feature}. Once every process runs this version of cttm, the operator can call authority.upgrade() or run "cttm upgrade".`,
  );
}
