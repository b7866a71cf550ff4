import { CttmError } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { collect, type Work } from '../../base/work';
import { Draft } from '../../policy/facts/draft';
import { type Effect, factIn, isName, partiesOf, PLATFORM } from '../../policy/facts/facts';
import { sameName, tenantOf } from '../../policy/facts/names';
import type { View } from '../../policy/facts/view';
import type { Store } from '../../stores/store';
import { historyOf } from '../history';
import type { Pacer } from '../work/pacer';

/** The policy as it is now, which is the log up to `head`. */
export interface Present {
  view: View;
  store: Store;
  head: number;
}

/**
 * When another tenant's name came or went is not the viewer's to learn, so such a name stays as it is
 * now. One that went with a grant of the viewer's is in its audit trail anyway.
 */
function* knownTo(viewer: string, effects: readonly Effect[]): Work<Effect[]> {
  const mentioned = new Set<string>();
  for (const effect of effects) {
    const grant = factIn(effect);
    if (grant.kind === 'grant' && partiesOf(grant).some((party) => sameName(party, viewer))) {
      mentioned.add(grant.what).add(grant.to);
    }
    yield;
  }
  return yield* collect(effects, (effect) => {
    const fact = factIn(effect);
    return !isName(fact) || sameName(tenantOf(fact.name), viewer) || mentioned.has(fact.name);
  });
}

/** Some tenants as they were at a revision, by running the log backwards. Nothing if they have not changed since. */
export async function pastOf(
  { view, store, head }: Present,
  revision: number,
  tenants: ReadonlySet<string>,
  viewer: string | undefined,
  pacer: Pacer,
): Promise<View | undefined> {
  const query = { tenants: tenants.has(PLATFORM) ? undefined : [...tenants, PLATFORM], after: revision, limit: 200 };
  const past = new Draft(view);
  let [entries, effects] = [0, 0];
  for (let before = head + 1; ;) {
    const { entries: page, edge } = await historyOf(store, { ...query, before });
    if (edge) {
      throw new CttmError(
        'conflict',
        `Revision ${revision} lies in the part of the log that has been archived. Look again, and name the new revision.`,
      );
    }
    if (page.length === 0) return entries > 0 ? past : undefined;
    for (const entry of page) {
      if (++entries > LIMITS.changesSinceRevision || (effects += entry.effects.length) > LIMITS.effectsSinceRevision) {
        throw new CttmError(
          'conflict',
          `Too much has changed since revision ${revision}. Look again, and name the new revision.`,
        );
      }
      const known = viewer === undefined ? entry.effects : await pacer.run(knownTo(viewer, entry.effects));
      await pacer.run(past.replay(known, 'before'));
      before = entry.revision;
    }
  }
}
