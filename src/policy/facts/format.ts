import { CttmError } from '../../base/errors';
import { descriptionOf } from '../kinds/table';
import type { Fact, FormatFact } from './facts';
import type { View } from './view';

export const FIRST_FORMAT = 1;
export const CURRENT_FORMAT: FormatFact = { kind: 'format', version: 3 };

/** No process that knows only a lower format can decide on this store. */
export function formatOf(view: View): number {
  return view.find({ kind: 'format' })?.version ?? FIRST_FORMAT;
}

/** Whether the store has left format 1. */
export function isUpgraded(view: View): boolean {
  return formatOf(view) > FIRST_FORMAT;
}

/** An older process ignores the facts and fields that it does not know, and would allow in spite of them. */
export function requireFormatFor(view: View, fact: Fact): void {
  for (const need of descriptionOf(fact).needs(fact)) if (need) requireUpgraded(view, need.feature, need.format);
}

/** For a call that writes no fact, such as issuing a token. A draft checks each fact by itself. */
export function requireUpgraded(view: View, feature: string, needed = 2): void {
  const format = formatOf(view);
  if (format >= needed) return;
  throw new CttmError(
    'conflict',
    `The store is at format ${format}, which cannot hold ${feature}. Once every process runs this version of cttm, the operator can call authority.upgrade() or run "cttm upgrade".`,
    { reason: 'upgrade_needed' },
  );
}
