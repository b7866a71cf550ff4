import { CttmError } from '../../base/errors';
import type { Work } from '../../base/work';
import type { Entry } from '../facts/entries';
import { authorOf, type Effect, factIn, isName, isShownTo } from '../facts/facts';
import { sameName } from '../facts/names';
import type { Context } from './context';
import { finished, rulesOf } from './kinds/table';
import { cannot, type Undoing } from './kinds/undoing';
import { SCIM_ACTION } from './provisioning';
import type { Since } from './since';

// Takes a change back by the ordinary rules, as one tenant. What anyone has changed since stays.

/** What a partner or the provider has ended is not the tenant's to take back. */
function requireOwnChange(tenant: string, { action, tenant: actor = tenant }: Entry): void {
  if (!sameName(actor, tenant)) throw cannot(`${actor} made this change, and only they can take it back.`);
  if (action.startsWith(SCIM_ACTION)) throw cannot('SCIM made this change. Take it back at the provider.');
}

function* undoEffect(undoing: Undoing, effect: Effect): Work<void> {
  const { context, tenant } = undoing;
  const fact = factIn(effect);
  const author = authorOf(fact);
  if (author !== tenant) throw cannot(`It is ${author ?? 'the operator'}'s, and only they can put it back as it was.`);
  const now = isName(fact) ? context.draft.name(fact.name) : context.draft.find(fact);
  yield* finished(rulesOf(fact).undo(undoing, { ...effect, fact, now }));
}

/** Names come back first, then trusts, then other kinds, and grants last. What is to go does so in the reverse order. */
function stageOf(effect: Effect): number {
  const fact = factIn(effect);
  if (fact.kind === 'grant') return effect.before ? 4 : 3;
  const depth = isName(fact) ? 3 : fact.kind === 'trust' ? 2 : 1;
  return effect.before ? 3 - depth : 4 + depth;
}
const STAGES = 8;

/** Takes back the effects that a tenant is party to. `onLeft` hears of each that stays, wholly or in part. */
export function* undo(
  context: Context,
  tenant: string,
  entry: Entry,
  since: Since,
  onLeft: (effect: Effect, reason: string) => void,
): Work<void> {
  const stages = Array.from({ length: STAGES }, (): Effect[] => []);
  for (const effect of entry.effects) {
    if (isShownTo(factIn(effect), tenant)) stages[stageOf(effect)]?.push(effect);
    yield;
  }
  for (const stage of stages) {
    for (const effect of stage) {
      const reasons = new Set<string>();
      try {
        requireOwnChange(tenant, entry);
        yield* undoEffect({ context, tenant, since, leave: (reason) => void reasons.add(reason) }, effect);
      } catch (error) {
        if (!(error instanceof CttmError) || error.code === 'limit') throw error;
        reasons.add(error.message);
      }
      if (reasons.size > 0) onLeft(effect, [...reasons].join(' '));
      yield;
    }
  }
}
