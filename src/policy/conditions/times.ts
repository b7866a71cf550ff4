export class Time {
  /** Whole milliseconds since 1970. */
  constructor(readonly ms: number) {}
}

/** RFC 3339, as far as JavaScript and MongoDB read it alike. */
export const TIMESTAMP_PATTERN =
  '^[1-9][0-9]{3}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])T([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]' +
  '([.][0-9]{1,9})?(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])';
const TIMESTAMP = new RegExp(`${TIMESTAMP_PATTERN}$`);

export function parseTimestamp(text: string): Time | undefined {
  if (!TIMESTAMP.test(text)) return undefined;
  const day = text.slice(0, 10);
  // Date.parse would roll 30 February over into March.
  return new Date(day).toISOString().startsWith(day) ? new Time(Date.parse(text)) : undefined;
}

const UNIT_MS: Record<string, number> = { h: 3_600_000, m: 60_000, s: 1_000, ms: 1 };
const DURATION = /^[+-]?(\d{1,15}(\.\d{1,9})?(h|ms|m|s))+$/;

/** Milliseconds, from a text such as `1h30m`. */
export function parseDuration(text: string): number | undefined {
  if (!DURATION.test(text)) return undefined;
  let ms = 0;
  for (const [, amount, unit = ''] of text.matchAll(/([\d.]+)([hms]+)/g)) ms += Number(amount) * (UNIT_MS[unit] ?? NaN);
  return Math.round(text.startsWith('-') ? -ms : ms);
}
