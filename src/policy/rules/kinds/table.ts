import type { Work } from '../../../base/work';
import type { TrustRef } from '../../facts/facts';
import type { Fact, FactOfKind, KindName, ListedFact, ListedKindName } from '../../kinds/table';
import type { Context } from '../context';
import { configureTenant } from '../tenants';
import { answer } from './answer';
import { undoGrant } from './grant';
import { undoName } from './names';
import { undoBinding, undoScimResource } from './provider';
import { undoScopeEntry } from './scope-entry';
import { undoInvitation, undoKey, undoScimKeys } from './secrets';
import { sharing } from './sharing';
import { trust } from './trust';
import { cannot, restored, type Undoing, type Undone } from './undoing';
import type { Unlisted } from '../trusts';

// The part of each kind's description that needs the rules. A short step is a plain function, and a long one is work.

export interface KindRules<F> {
  /** Takes one effect back by the ordinary rules, or throws why not. It is called only for the fact's author. */
  undo(undoing: Undoing, undone: Undone<F>): Work<void> | void;
}

export interface ListedRules<F> extends KindRules<F> {
  /**
   * Makes a fact what a policy file states. Its names are still spelt as in the file. It gives a trust that it has
   * changed, so that the file can be refused if that cost a grant.
   */
  state(
    context: Context,
    tenant: string,
    stated: F,
    byOperator: boolean,
    unlisted: Unlisted,
  ): Work<TrustRef | undefined> | void;
  /** Removes a fact that a file with `prune` leaves out. */
  prune(context: Context, fact: F, unlisted: Unlisted): Work<void> | void;
}

const notUndone = (reason = 'This kind of change cannot be undone.'): KindRules<Fact> => ({
  undo() {
    throw cannot(reason);
  },
});

const RULES: { [K in KindName]: K extends ListedKindName ? ListedRules<FactOfKind<K>> : KindRules<FactOfKind<K>> } = {
  format: notUndone(),
  scimKeys: { undo: undoScimKeys },
  scimResource: { undo: undoScimResource },
  scimTombstone: notUndone(),
  settings: notUndone(),
  catalog: notUndone(),
  tenant: {
    undo(undoing, change) {
      const requireConsent = restored(undoing, change, { requireConsent: 'need for consent' })?.requireConsent;
      configureTenant(undoing.context, undoing.tenant, { requireConsent });
    },
  },
  retired: notUndone(),
  user: { undo: undoName },
  role: { undo: undoName },
  permission: { undo: undoName },
  trust,
  scopeEntry: { undo: undoScopeEntry },
  answer,
  grant: { undo: undoGrant },
  sharing,
  invitation: { undo: undoInvitation },
  key: { undo: undoKey },
  sso: notUndone('Sign-in settings are changed only on their own, where they can be tested.'),
  binding: { undo: undoBinding },
  domain: notUndone(),
};

export const rulesOf = ({ kind }: Fact): KindRules<Fact> => RULES[kind] as KindRules<Fact>;
export const listedRulesOf = ({ kind }: ListedFact): ListedRules<ListedFact> => RULES[kind] as ListedRules<ListedFact>;

/** Runs a step that may or may not be work. */
export function* finished<T>(step: Work<T> | void): Work<T | undefined> {
  return step ? yield* step : undefined;
}
