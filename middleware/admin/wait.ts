import type { Engine } from '../../src/engine/engine';
import { everywhere, requireRoster } from '../../src/authority/upkeep/everywhere';
import { CttmError } from '../../src/base/errors';
import { HttpRefusal } from '../http/refusal';

/** More than a silent process takes by default, and less than proxies wait by default. */
const WAIT_MS = 30_000;

/** Call it before the change. It is a 409 also under If-Match, where a new preview would not help. */
export function requireCanWait(engine: Engine): void {
  try {
    requireRoster(engine);
  } catch (error) {
    throw new HttpRefusal(409, 'conflict', (error as CttmError).message);
  }
}

/** Whether a change holds everywhere. It has been made either way, so a failure here must not look like a refusal. */
export function holdsEverywhere(engine: Engine, reply: { revision?: number }): Promise<boolean> {
  return everywhere(engine, reply.revision ?? engine.revision, { timeoutMs: WAIT_MS }).then(
    () => true,
    (error: unknown) => (error instanceof CttmError ? false : Promise.reject(error)),
  );
}
