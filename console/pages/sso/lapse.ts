import { counted } from '../../format';

const DAY_MS = 24 * 3_600_000;

/** Long enough for a holiday. Whoever comes back later gets the roles again by signing in. */
export const PROPOSED_LAPSE_MS = 30 * DAY_MS;

export const inDays = (ms: number): number => Number((ms / DAY_MS).toFixed(4));
export const fromDays = (days: number): number => Math.round(days * DAY_MS);

export function lapseInWords(ms: number | undefined): string {
  return ms === undefined ? 'Never lapse' : `Lapse ${counted(inDays(ms), 'day')} after the last sign-in`;
}
