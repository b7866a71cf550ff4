import type { Entry } from '../facts/entries';
import { type Effect, type Fact, factIn, partiesOf } from '../facts/facts';
import { sameName, tenantOf } from '../facts/names';
import { descriptionOf } from '../kinds/table';
import { defined, showTime } from '../../base/values';
import type { Work } from '../../base/work';
import { showEffects } from './effects';
import { shownEffect } from './facts';
import { finder } from './search';
import { hidden } from './sight';
import { count, list, object, optional, text, time, type TypeOf, union } from '../../base/shapes';

/** One change, as a tenant that it touched sees it. */
export const auditEntry = object({
  revision: count,
  at: time,
  action: text,
  /** The tenant that acted. */
  tenant: optional(text, 'The tenant that acted.'),
  /** The user who asked; none for the operator, or for SCIM, which has a `keyId`. */
  actor: optional(union(text, hidden), 'The user who asked; none for the operator.'),
  keyId: optional(text),
  effects: list(shownEffect),
  /** The effects that are not listed. */
  otherEffects: list(hidden),
});

export interface AuditEntry extends TypeOf<typeof auditEntry> {}

/** A filter looks only at what is shown, so it cannot be used to ask about the rest. */
export interface AuditFilter {
  actor?: string;
  action?: string;
  since?: number;
  until?: number;
  name?: string;
  partner?: string;
  q?: string;
}

const MOST_EFFECTS = 1_000;

const namesIn = (fact: Fact | undefined): string[] => (fact ? descriptionOf(fact).mentions(fact) : []);

function effectTest({ name, partner, q }: AuditFilter): (effect: Effect) => boolean {
  const finds = finder(q);
  return (effect) => {
    if (partner !== undefined && !partiesOf(factIn(effect)).some((party) => sameName(party, partner))) return false;
    if (name === undefined && !q) return true;
    const names = [...namesIn(effect.before), ...namesIn(effect.after)];
    return names.some((each) => finds(each)) && (name === undefined || names.some((each) => sameName(each, name)));
  };
}

/** A tenant is told who acted for it, and what its own users did. Keys are their home tenant's business. */
function askerOf({ action, tenant, actor, keyId }: Entry, viewer: string): Pick<AuditEntry, 'actor' | 'keyId'> {
  if (actor === undefined) return tenant === viewer ? { keyId } : {};
  if (tenantOf(actor) === viewer) return { actor, keyId };
  if (tenant === viewer || action === 'createTenant') return { actor };
  // Another tenant's admin stands under that tenant, wherever its home is.
  return { actor: { tenant: tenant ?? tenantOf(actor), count: 1 } };
}

/** Gives nothing for an entry that the filter leaves out, or in which the viewer is party to no effect. */
export function* showEntry(entry: Entry, viewer: string, filter: AuditFilter): Work<AuditEntry | undefined> {
  const { revision, at, action, tenant } = entry;
  const asker = askerOf(entry, viewer);
  const isWanted =
    (filter.actor === undefined || (typeof asker.actor === 'string' && sameName(asker.actor, filter.actor))) &&
    (filter.action ?? action) === action &&
    at >= (filter.since ?? at) &&
    at < (filter.until ?? Infinity);
  if (!isWanted) return undefined;

  // Which third tenants were touched by another's change, or by the operator's, is not the viewer's business.
  const countUnder = (owner: string): string | undefined => (tenant === viewer ? owner : tenant);
  const shown = yield* showEffects(entry.effects, viewer, MOST_EFFECTS, { isWanted: effectTest(filter), countUnder });
  if (shown.effects.length === 0) return undefined;
  return defined({ revision, at: showTime(at) as string, action, tenant, ...asker, ...shown });
}
