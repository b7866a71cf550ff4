import { CttmError } from '../../base/errors';
import { type GrantFact, isMembership, type TrustFact, type TrustType } from '../facts/facts';
import { ADMIN_ROLE, fold, isReserved, kindOf, localOf, sameName, tenantOf } from '../facts/names';
import { covers, findTrust, STATE_IN_WORDS, stateOf, trustBetween, trustInWords } from '../facts/trusts';
import { existingName } from '../facts/view';
import type { Work } from '../../base/work';
import type { Context } from './context';
import { closesCycle } from './cycles';

type Ends = Pick<GrantFact, 'what' | 'to'>;

export interface GrantRequest extends Ends, Pick<GrantFact, 'expiresAt' | 'byRule'> {
  /** For the operator restoring a policy: the trust to rest on, which must cover but may be dormant. */
  restOn?: TrustType;
}

function crosses(ends: Ends): boolean {
  return !isMembership(ends) && !sameName(tenantOf(ends.what), tenantOf(ends.to));
}

/** The refusals that follow from the names alone, for granting and revoking alike. */
function requireMayIssue(issuer: string, ends: Ends): void {
  const { what, to } = ends;
  const provider = tenantOf(what);
  if (!sameName(issuer, provider)) {
    if (isMembership(ends)) {
      throw new CttmError(
        'forbidden',
        `Only ${provider} decides who is a member of ${what}. Under a trust, grant it to a role instead.`,
      );
    }
    if (!sameName(issuer, tenantOf(to))) {
      throw new CttmError(
        'forbidden',
        `${issuer} owns neither ${what} nor ${to}. Only a tenant at one end of a grant can change it.`,
      );
    }
  }
  if (crosses(ends) && (isReserved(what) || isReserved(to))) {
    throw new CttmError(
      'invalid',
      'A reserved name cannot be at either end of a grant between tenants. To let an outsider administer, make that user a member of a role.',
    );
  }
  if (isReserved(what) && kindOf(what) === 'permission' && kindOf(to) === 'role' && fold(localOf(to)) === ADMIN_ROLE) {
    throw new CttmError(
      'invalid',
      `${to} always holds the reserved permissions. Use a role of your own to give fewer.`,
    );
  }
}

function lackOf({ draft, moment }: Context, trust: TrustFact, ends: Ends, mayBeDormant: boolean): string | undefined {
  const state = stateOf(draft, trust, moment);
  if (state !== 'live' && (state === 'declined' || !mayBeDormant)) return STATE_IN_WORDS[state];
  return covers(draft, trust, ends)
    ? undefined
    : `needs a scope that names the ${kindOf(trust.type === 'beta' ? ends.to : ends.what)}`;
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

  const lacks: string[] = [];
  for (const ref of refs) {
    const trust = findTrust(draft, ref);
    if (!trust || (request.restOn && request.restOn !== ref.type)) continue;
    const lack = lackOf(context, trust, ends, request.restOn !== undefined);
    if (!lack) return ref.type;
    lacks.push(`${trustInWords(ref)} ${lack}`);
  }
  const remedy = lacks.length > 0 ? lacks.join(', and ') : `It needs ${refs.map(trustInWords).join(', or ')}`;
  throw new CttmError('no_trust', `No live trust lets ${issuer} grant ${request.what} to ${request.to}. ${remedy}.`);
}

export function* grant(context: Context, issuer: string, request: GrantRequest): Work<void> {
  const { draft } = context;
  requireMayIssue(issuer, request);
  const via = crosses(request) ? trustFor(context, issuer, request) : undefined;
  const what = existingName(draft, request.what);
  const to = existingName(draft, request.to);
  if (what.kind === 'role' && to.kind === 'role' && (yield* closesCycle(draft, to.name, what.name))) {
    throw new CttmError(
      'cycle',
      `${to.name} would inherit itself through ${what.name}. Revoke a grant between them first.`,
    );
  }
  draft.put({
    kind: 'grant',
    what: what.name,
    to: to.name,
    issuer,
    via,
    expiresAt: request.expiresAt,
    byRule: request.byRule,
  });
}

export function revoke({ draft }: Context, issuer: string, ends: Ends): void {
  requireMayIssue(issuer, ends);
  const [what, to] = [draft.name(ends.what), draft.name(ends.to)];
  if (what && to) draft.delete({ kind: 'grant', what: what.name, to: to.name, issuer });
  else draft.hasMissedRemoval = true;
}
