import { CttmError } from '../../base/errors';
import { readOptions, readWholeNumber } from '../../base/values';
import { requireUpgraded } from '../../policy/facts/format';
import type { Engine } from '../../engine/engine';

export interface EverywhereOptions {
  /** After this long it rejects with `unavailable`. By default it waits for as long as a process may decide. */
  timeoutMs?: number;
}

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** A process of cttm 0.1 is on no roster, and nobody knows for how long it decides. */
export function requireRoster(engine: Engine): void {
  requireUpgraded(engine.view, 'the list of all processes that "everywhere" needs');
}

export async function everywhere(engine: Engine, given: unknown, options: unknown): Promise<void> {
  const revision = readWholeNumber(given ?? null, 'The revision') as number;
  const timeoutMs = readWholeNumber(readOptions(options, ['timeoutMs'], 'everywhere').timeoutMs, 'timeoutMs', 1);
  const wait = async (): Promise<void> => {
    await engine.refresh();
    await engine.ready(revision);
    requireRoster(engine);
    await engine.rollCall.hold();
  };
  // This timer also keeps the process alive, which the roll call's own do not.
  let timer: NodeJS.Timeout | undefined;
  const deadline = new Promise<never>((_, reject) => {
    const message = `Not every process has confirmed revision ${revision} in time. The change is made, and one that is silent stops deciding after its maxStalenessMs.`;
    const ms = Math.min(timeoutMs ?? Infinity, LONGEST_TIMER_MS);
    timer = setTimeout(() => reject(new CttmError('unavailable', message)), ms);
  });
  await Promise.race([wait(), deadline]).finally(() => clearTimeout(timer));
}
