import { randomUUID } from 'node:crypto';
import type { Entry } from '../../policy/facts/entries';
import type { Records } from '../../stores/store';

const KEY = 'writers:right-of-way';
/** It is renewed while its writer works, so a writer that dies holds others up no longer than this. */
const LASTS_MS = 3_000;
const MOST_TENANTS = 1_000;

export interface Claim {
  id: string;
  tenants: string[];
}

export function isInTheWay({ tenants }: Claim, entries: readonly Entry[]): boolean {
  const claimed = new Set(tenants);
  return entries.some((entry) => claimed.has('*') || entry.tenants.some((tenant) => claimed.has(tenant)));
}

/**
 * Asks other processes to leave some tenants alone for a moment. Otherwise a partner's steady small
 * changes could keep a trust with many grants from ever being removed. No rule rests on it, so its
 * failures are ignored.
 */
export class WriteLease {
  private readonly id = randomUUID();
  private renewal: NodeJS.Timeout | undefined;

  constructor(private readonly records: Records) {}

  /** Another writer's claim, if there is one. */
  async ofOthers(): Promise<Claim | undefined> {
    const text = await this.records.get(KEY).catch(() => undefined);
    const claim = text === undefined ? undefined : (JSON.parse(text) as Claim);
    return claim?.id === this.id ? undefined : claim;
  }

  async claim(tenants: ReadonlySet<string>): Promise<void> {
    const text = JSON.stringify({ id: this.id, tenants: tenants.size > MOST_TENANTS ? ['*'] : [...tenants] });
    const write = (how: 'add' | 'replace'): Promise<boolean> =>
      this.records[how](KEY, text, LASTS_MS).catch(() => false);
    if (!(await write(this.renewal ? 'replace' : 'add'))) return;
    clearInterval(this.renewal);
    this.renewal = setInterval(() => void write('replace'), LASTS_MS / 3).unref();
  }

  async release(): Promise<void> {
    if (!this.renewal) return;
    clearInterval(this.renewal);
    this.renewal = undefined;
    await this.records.take(KEY).catch(() => undefined);
  }
}
