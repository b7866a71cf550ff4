import { CttmError } from '../../base/errors';
import { sameJson, someOf } from '../../base/values';
import type { Work } from '../../base/work';
import { authorOf } from '../facts/authors';
import type { Entry } from '../facts/entries';
import {
  type AnswerFact,
  type BindingFact,
  type Effect,
  type Fact,
  factIn,
  type GrantFact,
  isName,
  type NameFact,
  partiesOf,
  type ScimKeysFact,
  type ScimResourceFact,
  type TrustFact,
} from '../facts/facts';
import { sameName } from '../facts/names';
import { grantsAt } from '../facts/view';
import { bind } from './bindings';
import { NO_CONDITION } from './conditions';
import type { Context } from './context';
import { grant, revoke } from './grants';
import { revokeInvitation } from './invitations';
import { revokeKey } from './keys';
import { createName, removeName } from './names';
import { SCIM_ACTION } from './provisioning';
import { revokeScimKey } from './scim-keys';
import { fieldOf, RESTRICTIONS, type Since } from './since';
import { configureTenant } from './tenants';
import { answerTrust, removeTrust, stateTrust } from './trusts';
import { shareAttributes, updateUser } from './users';

// Takes a change back by the ordinary rules, as one tenant. What anyone has changed since stays.

interface Undoing {
  context: Context;
  tenant: string;
  since: Since;
  /** Tells of a part of the effect that stays as it is. */
  leave(reason: string): void;
}

interface Change<F> {
  before?: F;
  after?: F;
  now?: F;
}

const CHANGED = 'It has been changed since.';
const NO_KEY = 'A key cannot be brought back or widened. Issue a new one.';
const NEVER: Partial<Record<Fact['kind'], string>> = {
  key: NO_KEY,
  invitation: 'An invitation cannot be brought back. Make a new one.',
  binding: "A binding is made by the user's sign-in, and removed under the sign-in settings.",
  sso: 'Sign-in settings are changed only on their own, where they can be tested.',
};

const cannot = (reason: string): CttmError => new CttmError('conflict', reason);
const agree = (a: Fact | undefined, b: Fact | undefined, fields: string[]): boolean =>
  fields.every((field) => sameJson(fieldOf(a, field), fieldOf(b, field)));

/** The fact as it is to be, or nothing if it is to be gone. Of one that was edited, each field goes back by itself. */
function restored<F extends Fact>(
  { since, leave }: Undoing,
  { before, after, now }: Change<F>,
  fields: string[],
): F | undefined {
  const fact = (before ?? after) as F;
  const wasSet = (field: string): string | undefined =>
    since.wasSet(fact, field) ? `Its ${RESTRICTIONS[field]} has been set since, and stays.` : undefined;
  if (before && after) {
    if (!now) throw cannot('It has been deleted since.');
    const others = Object.keys({ ...before, ...after }).filter((field) => !fields.includes(field) && field !== 'born');
    if (!agree(before, after, others)) leave('Part of it cannot be undone. Change that by itself.');
    const wanted = { ...now };
    for (const field of fields) {
      if (agree(before, after, [field]) || agree(before, now, [field])) continue;
      const obstacle = wasSet(field) ?? (agree(after, now, [field]) ? undefined : CHANGED);
      if (obstacle) leave(obstacle);
      else wanted[field as keyof F] = before[field as keyof F];
    }
    return wanted;
  }
  if (!before && !now) return undefined;
  if (before && now && agree(before, now, fields)) return now;
  const isEndedAgain = before && since.wasDeleted(fact);
  const obstacle = fields.map(wasSet).find(Boolean) ?? (isEndedAgain ? 'It has been deleted again since.' : undefined);
  if (obstacle || (before && now) || !agree(after, now, fields)) throw cannot(obstacle ?? CHANGED);
  return before;
}

/** A name or a tenant that was created again starts with nothing. */
const isNamesake = ({ context, since }: Undoing, name: string): boolean => since.isNamesake(context.draft.base, name);

/** Whether this undo has brought a name back. */
const isBack = ({ draft }: Context, name: string): boolean => !draft.base.name(name) && draft.name(name) !== undefined;

function requireNoNamesake(undoing: Undoing, ...names: string[]): void {
  const name = names.find((each) => isNamesake(undoing, each));
  if (name) throw cannot(`${name} may have been created again since, and may not be the same.`);
}

function* undoName(undoing: Undoing, change: Change<NameFact>): Work<void> {
  const { context, tenant } = undoing;
  const { now } = change;
  const { name, kind } = factIn(change) as NameFact;
  requireNoNamesake(undoing, name);
  const wanted = restored(undoing, change, ['label', 'attributes', 'suspended']);
  if (!wanted) {
    if (!now) return;
    const [[granted], [mention]] = [grantsAt(context.draft.stored, now.name), context.draft.anchoredAt(now.name)];
    if (granted ?? mention) throw cannot('It is still in use. Remove it by itself, if that is what you mean.');
    return yield* removeName(context, tenant, name);
  }
  if (!now) context.draft.put({ ...createName(context, tenant, name), subject: wanted.subject });
  if (kind !== 'user') return;
  const { label = null, attributes = {}, suspended } = wanted;
  const update = {
    user: name,
    label,
    attributes,
    suspended: suspended === now?.suspended ? undefined : Boolean(suspended),
  };
  updateUser(context, tenant, update, suspended);
}

/** A user who comes back is the same person. Unbound, it would go to whoever next signed in under its name. */
function undoBinding({ context, tenant }: Undoing, { before, now }: Change<BindingFact>): void {
  if (before && now?.user === before.user) return;
  if (!before || !isBack(context, before.user)) throw cannot(NEVER.binding as string);
  if (!now) return bind(context, before.user, before);
  updateUser(context, tenant, { user: before.user, suspended: true });
  throw cannot(`That person now signs in as ${now.user}, so ${before.user} comes back suspended.`);
}

/** SCIM has been told that it is gone, and the person may have left meanwhile. */
function undoResource({ context, tenant }: Undoing, { type, name }: ScimResourceFact): never {
  if (type === 'Group' || !isBack(context, name)) throw cannot(`SCIM no longer keeps ${name} up to date.`);
  updateUser(context, tenant, { user: name, suspended: true }, 'provisioning');
  throw cannot(`${name} comes back suspended, until SCIM creates it again or you resume it.`);
}

function undoScimKeys({ context, tenant, leave }: Undoing, { before, after }: Change<ScimKeysFact>): void {
  const only = (here?: ScimKeysFact, there?: ScimKeysFact): string[] =>
    (here?.keys ?? []).map(({ id }) => id).filter((id) => !there?.keys.some((key) => key.id === id));
  for (const id of only(after, before)) revokeScimKey(context, tenant, id);
  if (only(before, after).length > 0) leave(NO_KEY);
}

function* undoGrant(undoing: Undoing, change: Change<GrantFact>): Work<void> {
  const { context, tenant } = undoing;
  const { what, to } = factIn(change) as GrantFact;
  const wanted = restored(undoing, change, ['expiresAt', 'when', 'via', 'byRule']);
  if (wanted === change.now) return;
  if (!wanted) {
    requireNoNamesake(undoing, what, to);
    return revoke(context, tenant, { what, to });
  }
  if (wanted.byRule) throw cannot('A sign-in rule made this membership, and makes it again if it still applies.');
  yield* grant(context, tenant, { what, to, expiresAt: wanted.expiresAt, when: wanted.when ?? NO_CONDITION });
  const ref = { ...wanted, what: context.draft.name(what)?.name ?? what, to: context.draft.name(to)?.name ?? to };
  try {
    // Only now, so that it tells nothing of a partner's names where there is no trust.
    requireNoNamesake(undoing, what, to);
    // On another trust it would escape what has been set on its own.
    if (context.draft.find(ref)?.via === wanted.via) return;
    throw cannot(`It rested on the ${wanted.via} trust, and would now rest on another.`);
  } catch (error) {
    if (change.now) context.draft.put(change.now);
    else context.draft.delete(ref);
    throw error;
  }
}

function* undoTrust(undoing: Undoing, change: Change<TrustFact>): Work<void> {
  const { context, tenant, leave } = undoing;
  const { trustee, type } = factIn(change) as TrustFact;
  const wanted = restored(undoing, change, ['scope', 'expiresAt', 'suspended', 'when']);
  if (wanted === change.now) return;
  requireNoNamesake(undoing, trustee);
  if (!wanted) return yield* removeTrust(context, tenant, { op: 'untrust', trustee, type });
  const [scope, gone]: [string[], string[]] = [[], []];
  const isKept = wanted.scope === change.now?.scope;
  for (const name of wanted.scope ?? []) {
    (isKept || (context.draft.name(name) && !isNamesake(undoing, name)) ? scope : gone).push(name);
    yield;
  }
  yield* stateTrust(context, tenant, { ...wanted, scope: wanted.scope && scope, when: wanted.when ?? NO_CONDITION });
  if (gone.length > 0) leave(`Its scope no longer has ${someOf(gone)}, which went since.`);
}

function* undoAnswer(undoing: Undoing, change: Change<AnswerFact>): Work<void> {
  const wanted = restored(undoing, change, ['answer']);
  if (wanted?.answer === change.now?.answer) return;
  if (!wanted) throw cannot('A first answer cannot be withdrawn. Accept or decline the trust instead.');
  requireNoNamesake(undoing, wanted.trustor);
  yield* answerTrust(undoing.context, undoing.tenant, {
    ...wanted,
    op: wanted.answer === 'accepted' ? 'accept' : 'decline',
  });
}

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
  const changeOf = <F extends Fact>(of: F): Change<F> =>
    ({ ...effect, now: isName(of) ? context.draft.name(of.name) : context.draft.find(of) }) as Change<F>;

  if (isName(fact)) return yield* undoName(undoing, changeOf(fact));
  if (fact.kind === 'grant') return yield* undoGrant(undoing, changeOf(fact));
  if (fact.kind === 'trust') return yield* undoTrust(undoing, changeOf(fact));
  if (fact.kind === 'answer') return yield* undoAnswer(undoing, changeOf(fact));
  if (fact.kind === 'tenant') {
    const requireConsent = restored(undoing, changeOf(fact), ['requireConsent'])?.requireConsent;
    return configureTenant(context, tenant, { requireConsent });
  }
  if (fact.kind === 'sharing') {
    requireNoNamesake(undoing, fact.partner);
    const names = restored(undoing, changeOf(fact), ['names'])?.names ?? [];
    return shareAttributes(context, tenant, { op: 'shareAttributes', partner: fact.partner, names });
  }
  if (fact.kind === 'binding') return undoBinding(undoing, changeOf(fact));
  if (fact.kind === 'scimResource') return undoResource(undoing, fact);
  if (fact.kind === 'scimKeys') return undoScimKeys(undoing, changeOf(fact));
  if (fact.kind === 'key' && !effect.before) return revokeKey(context, tenant, fact.id);
  if (fact.kind === 'invitation' && !effect.before) return revokeInvitation(context, tenant, fact.id);
  throw cannot(NEVER[fact.kind] ?? 'This kind of change cannot be undone.');
}

/** What others rest on comes back first, and goes last. */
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
    const fact = factIn(effect);
    const isOwn = fact.kind === 'catalog' || partiesOf(fact).includes(tenant);
    if (isOwn) stages[stageOf(effect)]?.push(effect);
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
