import { inOneStep } from '../base/work';
import { CURRENT_FORMAT } from '../policy/facts/format';
import type { Engine } from './engine';
import { AS_OPERATOR, type Committed } from './requests';

/** One entry in the log, so it is whole or absent, and of racing calls one makes it. */
export function upgrade(engine: Engine): Promise<Committed> {
  return engine.commit({
    ...AS_OPERATOR,
    action: 'upgrade',
    plan: ({ draft }) => inOneStep(() => draft.put(CURRENT_FORMAT)),
  });
}
