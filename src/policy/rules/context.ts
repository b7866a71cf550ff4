import type { Draft } from '../facts/draft';
import type { Moment } from '../../base/moment';

/** What a rule works with. It reads the draft, and either writes to it or throws a refusal. */
export interface Context {
  draft: Draft;
  moment: Moment;
  /** Higher than every revision that the draft rests on. */
  revision: number;
}
