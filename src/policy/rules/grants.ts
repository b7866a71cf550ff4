import { CttmError } from '../../base/errors';
import { isCatalogName } from '../facts/catalog';
import { type GrantFact, isMembership, type TrustFact, type TrustType } from '../facts/facts';
import {
  ADMIN_ROLE,
  fold,
  isEveryone,
  isOnResource,
  isReserved,
  kindOf,
  localOf,
  sameName,
  tenantOf,
  wholeOf,
} from '../facts/names';
import { answerTo, covers, findTrust, STATE_IN_WORDS, stateOf, trustBetween, trustInWords } from '../facts/trusts';
import { existingName, type View } from '../facts/view';
import type { Work } from '../../base/work';
import { conditionAfter } from './conditions';
import type { Context } from './context';
import { cycleRefusal } from './cycles';

type Ends = Pick<GrantFact, 'what' | 'to'>;

export interface GrantRequest extends Ends, Pick<GrantFact, 'expiresAt' | 'byRule' | 'when'> {
  /** For the operator restoring a policy: the trust to rest on, which must cover but may be dormant. */
  restOn?: TrustType;
  /** For the operator restoring a policy, in which the catalog may have closed a cycle. */
  isRestored?: boolean;
}

export function crosses(ends: Ends): boolean {
  return !isMembership(ends) && !sameName(tenantOf(ends.what), tenantOf(ends.to));
}

/** The refusals that follow from the names alone, for granting and revoking alike. */
export function requireMayIssue(issuer: string, ends: Ends): void {
  const { what, to } = ends;
  const provider = tenantOf(what);
  if (isOnResource(to)) {
    throw new CttmError('invalid', `Nothing is granted to a role on a resource. Grant ${what} to ${wholeOf(to)}.`);
  }
  if (!sameName(issuer, provider)) {
    if (isMembership(ends)) {
      throw new CttmError(
        'forbidden',
        `Only ${provider} decides who is a member of ${what}. Under a trust, grant it to a role instead.`,
        { reason: 'not_owner' },
      );
    }
    if (!sameName(issuer, tenantOf(to))) {
      throw new CttmError(
        'forbidden',
        `${issuer} owns neither ${what} nor ${to}. Only a tenant at one end of a grant can change it.`,
        { reason: 'not_owner' },
      );
    }
  }
  if (isEveryone(what)) {
    throw new CttmError('invalid', `${what} cannot be granted: its members are exactly the users of ${provider}.`, {
      reason: 'reserved_name',
    });
  }
  if (isEveryone(to) && isReserved(what)) {
    throw new CttmError('invalid', `${to} cannot be given a reserved name. Grant ${what} to a role of your own.`, {
      reason: 'reserved_name',
    });
  }
  if (crosses(ends) && (isReserved(what) || (isReserved(to) && !isEveryone(to)))) {
    throw new CttmError(
      'invalid',
      'A reserved name cannot be at either end of a grant between tenants. To let an outsider administer, make that user a member of a role.',
      { reason: 'reserved_name' },
    );
  }
  if (isReserved(what) && kindOf(what) === 'permission' && kindOf(to) === 'role' && fold(localOf(to)) === ADMIN_ROLE) {
    throw new CttmError(
      'invalid',
      `${to} always holds the reserved permissions. Use a role of your own to give fewer.`,
      { reason: 'reserved_name' },
    );
  }
}

/** A permission keeps its grants when it becomes the catalog's, so a policy may hold one that could not be made now. */
function predatesCatalog({ draft }: Context, trust: TrustFact, { what, to }: Ends): boolean {
  return !trust.scope && kindOf(what) === 'permission' && kindOf(to) === 'user' && isCatalogName(draft, what);
}

function lackOf(context: Context, trust: TrustFact, ends: Ends, isRestored: boolean): string | undefined {
  const { draft, moment } = context;
  const state = stateOf(draft, trust, moment);
  if (state !== 'live' && (state === 'declined' || !isRestored)) return STATE_IN_WORDS[state];
  if (covers(draft, trust, ends) || (isRestored && predatesCatalog(context, trust, ends))) return undefined;
  if (trust.type === 'alpha' && isEveryone(ends.to) && answerTo(draft, trust) !== 'accepted') {
    return `must be accepted before it covers a grant to ${ends.to}`;
  }
  return `needs a scope that names the ${kindOf(trust.type === 'beta' ? ends.to : ends.what)}`;
}

/** Any consumer can state a beta trust and stall the provider's own, and a grant that moved would shed that one's terms. */
function lackForMove(view: View, trust: TrustFact, restsOn: TrustType | undefined): string | undefined {
  const isUnasked = trust.type === 'beta' && restsOn === 'alpha' && answerTo(view, trust) !== 'accepted';
  return isUnasked ? 'must be accepted before a grant can move to it' : undefined;
}

/** The trust that a crossing grant is to rest on. Its refusal is the same whether or not the names exist. */
function trustFor(context: Context, issuer: string, request: GrantRequest): TrustType {
  const { draft } = context;
  const spelt = (name: string): string => (draft.name(name) ?? draft.tenant(name))?.name ?? name;
  const ends = { what: spelt(request.what), to: spelt(request.to) };
  const [provider, consumer] = [spelt(tenantOf(request.what)), spelt(tenantOf(request.to))];
  // Alpha comes first, so that a consumer's own trust cannot keep alive what the provider suspends.
  const types: TrustType[] = issuer === provider ? ['alpha', 'beta'] : ['gamma'];
  const refs = types.map((type) => trustBetween(provider, consumer, type));

  const restsOn = draft.find({ kind: 'grant', ...ends, issuer })?.via;
  const lacks: string[] = [];
  for (const ref of refs) {
    const trust = findTrust(draft, ref);
    if (!trust || (request.restOn && request.restOn !== ref.type)) continue;
    const isRestored = request.restOn !== undefined;
    const lack =
      lackOf(context, trust, ends, isRestored) ?? (isRestored ? undefined : lackForMove(draft, trust, restsOn));
    if (!lack) return ref.type;
    lacks.push(`${trustInWords(ref)} ${lack}`);
  }
  const remedy = lacks.length > 0 ? lacks.join(', and ') : `It needs ${refs.map(trustInWords).join(', or ')}`;
  throw new CttmError('no_trust', `No live trust lets ${issuer} grant ${request.what} to ${request.to}. ${remedy}.`);
}

export function findGrant(view: View, issuer: string, ends: Ends): GrantFact | undefined {
  const [what, to] = [view.name(ends.what), view.name(ends.to)];
  return what && to && view.find({ kind: 'grant', what: what.name, to: to.name, issuer });
}

/** The grant that a tenant has issued between two names, unless it is the catalog's. */
function ownGrant({ draft }: Context, issuer: string, what: string, to: string): GrantFact | undefined {
  const old = draft.find({ kind: 'grant', what, to, issuer });
  if (!old?.inCatalog) return old;
  throw new CttmError(
    'forbidden',
    `The catalog grants ${what} to ${to} in every tenant, and only the operator can change that. Use a role of your own.`,
    { reason: 'catalog_owned' },
  );
}

export function* grant(context: Context, issuer: string, request: GrantRequest): Work<void> {
  const { draft, cycles } = context;
  requireMayIssue(issuer, request);
  const via = crosses(request) ? trustFor(context, issuer, request) : undefined;
  const what = existingName(draft, request.what);
  const to = existingName(draft, request.to);
  const old = ownGrant(context, issuer, what.name, to.name);
  // No grant leaves a role on a resource, so it closes no cycle.
  const isNewLink = !old && what.kind === 'role' && to.kind === 'role' && !isOnResource(what.name);
  const facts = request.isRestored ? draft.stored : draft;
  if (isNewLink && (yield* cycles.closes(facts, to.name, what.name))) {
    throw yield* cycleRefusal(facts, issuer, to.name, what.name);
  }
  draft.put({
    kind: 'grant',
    what: what.name,
    to: to.name,
    issuer,
    via,
    expiresAt: request.expiresAt,
    byRule: request.byRule,
    when: conditionAfter(request.when, old?.when),
  });
}

/** The grant that a tenant may edit or revoke between two names in any spelling, if it has issued one. */
function grantToChange(context: Context, issuer: string, ends: Ends): GrantFact | undefined {
  requireMayIssue(issuer, ends);
  const [what, to] = [context.draft.name(ends.what), context.draft.name(ends.to)];
  return what && to && ownGrant(context, issuer, what.name, to.name);
}

/** `null` lifts the expiry. */
type GrantUpdate = Ends & { expiresAt?: number | null; when?: string };

/** Changes only what is named. So the grant stays on its trust, and a sign-in rule's stays that rule's. */
export function updateGrant(context: Context, issuer: string, update: GrantUpdate): void {
  const { draft } = context;
  const old = grantToChange(context, issuer, update);
  if (!old)
    throw new CttmError('not_found', `${issuer} has not granted ${update.what} to ${update.to}. Grant it first.`, {
      reason: 'grant_missing',
    });
  const { expiresAt = old.expiresAt, when } = update;
  draft.put({ ...old, expiresAt: expiresAt ?? undefined, when: conditionAfter(when, old.when) });
}

export function revoke(context: Context, issuer: string, ends: Ends): void {
  const { draft } = context;
  const old = grantToChange(context, issuer, ends);
  if (old) draft.delete(old);
  else draft.hasMissedRemoval = true;
}
