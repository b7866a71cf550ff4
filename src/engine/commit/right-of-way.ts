import { randomUUID } from 'node:crypto';
import type { Entry } from '../../policy/facts/entries';
import { PLATFORM } from '../../policy/facts/facts';
import { fold } from '../../policy/facts/names';
import type { Records } from '../../stores/store';

const KEY = 'writers:right-of-way';
/** It is renewed while its writer works, so a writer that dies holds others up no longer than this. */
const LASTS_MS = 3_000;
const MOST_TENANTS = 1_000;

export interface Claim {
  id: string;
  tenants: string[];
  /** Of other tenants' changes, only new grants wait. */
  sparesPartners?: boolean;
}

export function isInTheWay(
  { tenants, sparesPartners }: Claim,
  entry: Pick<Entry, 'tenant' | 'tenants' | 'effects'>,
): boolean {
  const claimed = new Set(tenants);
  if (!claimed.has(PLATFORM) && !entry.tenants.some((tenant) => claimed.has(tenant))) return false;
  if (!sparesPartners || claimed.has(fold(entry.tenant ?? ''))) return true;
  return entry.effects.every(({ before }) => !before) && entry.effects.some(({ after }) => after?.kind === 'grant');
}

/**
 * Asks other writers to leave some tenants alone for a moment. Otherwise a partner's steady small
 * changes could keep a trust with many grants from ever being removed. No rule rests on it, so its
 * failures are ignored.
 */
export class RightOfWay {
  private readonly id = randomUUID();
  private renewal: NodeJS.Timeout | undefined;

  constructor(private readonly records: Records) {}

  /** Another writer's claim, if there is one. */
  async ofOthers(): Promise<Claim | undefined> {
    const text = await this.records.get(KEY).catch(() => undefined);
    const claim = text === undefined ? undefined : (JSON.parse(text) as Claim);
    return claim?.id === this.id ? undefined : claim;
  }

  async claim({ tenants, ...rest }: Omit<Claim, 'id'>): Promise<void> {
    const text = JSON.stringify({
      id: this.id,
      tenants: tenants.length > MOST_TENANTS ? [PLATFORM] : tenants,
      ...rest,
    });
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
