import { inOneStep } from '../base/work';
import { CURRENT_FORMAT, isUpgraded } from '../policy/facts/format';
import type { Engine } from './engine';
import { AS_OPERATOR } from './requests';

export interface Upgraded {
  revision: number;
  /** False if the store had the newest format already. */
  changed: boolean;
}

/** One entry in the log, so it is whole or absent, and of racing calls one makes it. */
export async function upgrade(engine: Engine): Promise<Upgraded> {
  let changed = false;
  const { revision } = await engine.commit({
    ...AS_OPERATOR,
    action: 'upgrade',
    plan: ({ draft }) =>
      inOneStep(() => {
        // The last run of a plan is the one that counts.
        changed = !isUpgraded(draft);
        if (changed) draft.put(CURRENT_FORMAT);
      }),
  });
  return { revision, changed };
}
