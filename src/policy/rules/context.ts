import type { Moment } from '../../base/moment';
import type { Draft } from '../facts/draft';
import type { CycleCheck } from './cycles';

/** What a rule works with. It reads the draft, and either writes to it or throws a refusal. */
export interface Context {
  draft: Draft;
  moment: Moment;
  /** Higher than every revision that the draft rests on. */
  revision: number;
  cycles: CycleCheck;
  /** Whoever asks has accepted a loss that is otherwise refused. */
  force?: boolean;
}
