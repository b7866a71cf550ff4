import { CttmError } from '../../base/errors';
import { briefly } from '../../base/held';
import type { Work } from '../../base/work';
import { fingerprintOf } from '../../policy/decisions/outcomes';
import { ImpliedView } from '../../policy/facts/implied';
import { Observed } from '../../policy/facts/observed';
import type { View } from '../../policy/facts/view';
import type { Pacer } from '../work/pacer';
import { type ChangeRequest, type ChangeTime, outcomeOf } from '../requests';
import { ReadSet } from '../watches/read-set';
import { pastOf, type Present } from './past';

const REMEMBERED_PREVIEWS = 10_000;

/** What the latest previews in this process showed. A change that does the same needs no look at the past. */
export class RecentPreviews {
  private readonly seen = new Set<string>();

  add(revision: number, fingerprint: string): void {
    const [oldest] = this.seen;
    if (this.seen.add(`${revision} ${fingerprint}`).size > REMEMBERED_PREVIEWS) this.seen.delete(oldest as string);
  }

  has(revision: number, fingerprint: string): boolean {
    return this.seen.has(`${revision} ${fingerprint}`);
  }
}

/** What a request does to a view, or how it is refused there. */
function* fingerprintOn(view: View, request: ChangeRequest, when: ChangeTime): Work<string | CttmError> {
  try {
    return yield* fingerprintOf(yield* outcomeOf(request, view, when));
  } catch (error) {
    if (error instanceof CttmError) return error;
    throw error;
  }
}

/**
 * Refuses a request unless it does just what it would have done at its `ifRevision`: the same
 * effects, and the same users gaining and losing the same permissions. The past is rebuilt only
 * for the tenants that the request reads.
 */
export async function requireSameAsThen(
  request: ChangeRequest,
  present: Present & { previews: RecentPreviews },
  when: ChangeTime,
  pacer: Pacer,
): Promise<void> {
  const { ifRevision } = request;
  if (ifRevision === undefined) return;
  if (ifRevision > present.head) {
    throw new CttmError('conflict', `There is no revision ${ifRevision}. Name one that a read or a change gave.`);
  }
  const reads = new ReadSet();
  const attempt = (view: View): Promise<string | CttmError> =>
    pacer.run(briefly(fingerprintOn(new ImpliedView(new Observed(view.stored, reads)), request, when)));

  const now = await attempt(present.view);
  if (typeof now === 'string' && (ifRevision === present.head || present.previews.has(ifRevision, now))) return;
  const viewer = request.caller === 'operator' ? undefined : (request.viewer ?? request.tenant);
  // A grant that no trust covers now may have been covered then, and its fate there would tell which names exist today.
  if (now instanceof CttmError && viewer !== undefined) throw now;
  let then = now;
  for (let rebuilt = -1; rebuilt < reads.tenants.size;) {
    rebuilt = reads.tenants.size;
    then = await pacer.budget.during(async () => {
      const past = await pastOf(present, ifRevision, reads.tenants, viewer, pacer);
      return past ? attempt(past) : now;
    });
  }

  if (now instanceof CttmError && then instanceof CttmError) throw now;
  if (now !== then) {
    throw new CttmError(
      'conflict',
      `This would no longer do what it would have done at revision ${ifRevision}. Look again, and name the new revision.`,
      { reason: 'preview_outdated' },
    );
  }
}
