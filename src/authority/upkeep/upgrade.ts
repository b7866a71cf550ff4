import { CttmError } from '../../base/errors';
import { readOptions } from '../../base/values';
import { inOneStep } from '../../base/work';
import { CURRENT_FORMAT } from '../../policy/facts/format';
import type { OnProgress } from '../../stores/store';
import type { Engine } from '../../engine/engine';
import { AS_OPERATOR, type Committed } from '../../engine/requests';
import { fromStore } from '../../engine/unavailable';

export interface UpgradeOptions {
  /** Hears how far the store has come with sorting its facts by tenant. */
  onProgress?: OnProgress;
}

/**
 * One entry in the log, so it is whole or absent, and of racing calls one makes it. Then the store sorts
 * its facts by tenant. Nothing but `onDemand` waits for that, and another call goes on with it.
 */
export async function upgrade(engine: Engine, options: unknown): Promise<Committed> {
  const { onProgress = () => undefined } = readOptions(options, ['onProgress'], 'upgrade');
  if (typeof onProgress !== 'function') throw new CttmError('invalid', 'onProgress must be a function.');
  const committed = await engine.commit({
    ...AS_OPERATOR,
    action: 'upgrade',
    plan: ({ draft }) => inOneStep(() => draft.put(CURRENT_FORMAT)),
  });
  await fromStore(async () => engine.store.buildPartitions?.(onProgress as OnProgress));
  return committed;
}
