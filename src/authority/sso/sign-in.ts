import { requireAdmitted } from '../../federation/admission';
import { cite, SignInFailure } from '../../federation/failure';
import { claimOf, isUnverified, leftGroupsOut, withoutUnverified } from '../../federation/identity';
import { keptValuesOf } from '../../federation/kept-attributes';
import { labelOf } from '../../federation/label';
import { rolesFor } from '../../federation/role-rules';
import type { Sso } from '../../federation/settings';
import { externalIdsOf, hasObjectIds, stableIdsOf } from '../../federation/stable-ids';
import { CttmError } from '../../base/errors';
import type { NameFact } from '../../policy/facts/facts';
import { localOf } from '../../policy/facts/names';
import { resourceOf } from '../../policy/facts/provisioned';
import { isScimOn } from '../../policy/rules/scim-keys';
import type { Context } from '../../policy/rules/context';
import { hasProvisioned } from '../../policy/rules/provisioned-people';
import { SCIM_ACTION } from '../../policy/rules/provisioning';
import type { Quotas } from '../../policy/rules/safeguards';
import { catchUpWithScim } from '../../policy/rules/second-users';
import { admit, type Match, matchOf, type Person } from '../../policy/rules/sign-in';
import type { View } from '../../policy/facts/view';
import type { Work } from '../../base/work';
import type { Engine } from '../../engine/engine';
import { AS_OPERATOR, type ChangeRequest } from '../../engine/requests';
import { ssoOf } from './settings';
import { type Answer, basisOf, type Realm } from './pending';

export interface Admitted {
  user: string;
  born: number;
  /** A process must have reached this revision to know the user and its roles. */
  revision: number;
  /** Those that the rules gave. */
  roles: string[];
  warnings: string[];
}

export function realmOf(view: View, name: string): Realm | undefined {
  const [tenant, sso] = [view.tenant(name), ssoOf(view, name)];
  return tenant && sso && { tenant, sso };
}

function* attributeWarnings(sso: Sso, { vouched }: Answer, user: NameFact): Iterable<string> {
  const [kept, sent] = [sso.attributes ?? [], new Map(vouched.attributes)];
  const read = [...kept.map(({ from }) => from), ...sso.roleRules.flatMap(({ attribute }) => attribute ?? [])];
  for (const name of new Set(read)) {
    if (sent.has(name) && isUnverified(name, sent))
      yield `The provider has not verified ${cite(name)}, so it was ignored.`;
  }
  const absent = kept.filter(({ from }) => !sent.has(from)).map(({ from }) => cite(from));
  if (absent.length > 0) yield `Attributes to keep did not come: ${absent.slice(0, 20).join(', ')}.`;
  const { values, warnings } = keptValuesOf(kept, withoutUnverified(sent));
  yield* warnings.slice(0, 20);
  const tooLarge = [...values.keys()].filter((name) => !Object.hasOwn(user.attributes ?? {}, name));
  if (tooLarge.length > 0) yield `Attributes past the limits were not kept: ${tooLarge.slice(0, 20).join(', ')}.`;
}

function* warningsFor(sso: Sso, { vouched }: Answer, person: Person, user: string): Iterable<string> {
  const attributes = new Map(vouched.attributes);
  if (leftGroupsOut(attributes)) {
    yield "The provider left the groups out, because this user has too many (Entra ID's overage claim), so no rule on groups matched. Send only the groups assigned to the application, or use app roles.";
  }
  const absent = new Set(sso.roleRules.flatMap(({ attribute: name }) => (name && !attributes.has(name) ? name : [])));
  if (absent.size > 0)
    yield `Rules read attributes that did not come: ${[...absent].slice(0, 20).map(cite).join(', ')}.`;
  if (person.names.length > 1 && localOf(user) === person.names[1]) {
    yield `${cite(person.subject)} became ${user}, because a user whose name differs only in case may be someone else.`;
  }
  if (person.stable.ids.length === 0) {
    yield `The provider sent no stable id, so whoever is given the name ${cite(person.subject)} there becomes ${user}. Have it send a persistent NameID.`;
  }
}

function personOf({ settings, roleRules, attributes: kept = [] }: Sso, { vouched }: Answer): Person {
  const attributes = new Map(vouched.attributes);
  requireAdmitted(settings.signInRules ?? [], attributes);
  const verified = withoutUnverified(attributes);
  return {
    ...claimOf(vouched, settings.userAttribute),
    stable: stableIdsOf(settings, vouched),
    externalIds: externalIdsOf(settings, vouched),
    label: labelOf(attributes),
    attributes: keptValuesOf(kept, verified).values,
    roles: rolesFor(roleRules, verified),
  };
}

/** Why a person cannot sign in as the user that they match. */
function objectionTo(view: View, { settings }: Sso, person: Person, match: Match): SignInFailure | undefined {
  const { name, state } = match;
  if (state === 'taken') {
    const sent = person.stable.ids.length > 0 ? 'another stable id' : 'no stable id';
    return new SignInFailure(
      'other_person',
      `${name} is bound to a person at the provider, and this sign-in came with ${sent}. If it is the same person, unbind the user. If it is a new one, remove the user.`,
      name,
    );
  }
  if (state === 'misnamed') {
    const known = cite(resourceOf(view, name)?.attributes.userName);
    return new SignInFailure(
      'other_person',
      `SCIM knows ${name} as ${known}, and this sign-in came as ${cite(person.subject)}. Have the provider provision this person, with that as the userName.`,
    );
  }
  if (state === 'suspended') {
    const remedy =
      view.name(name)?.suspended === 'admin'
        ? 'An admin did that, and can resume it'
        : 'The provider deactivated it by SCIM';
    return new SignInFailure('suspended', `${name} is suspended. ${remedy}.`, name);
  }
  if (state === 'deleted') {
    return new SignInFailure(
      'deprovisioned',
      `The provider deleted ${name} by SCIM. Have it provision the person again, or unbind the user to let them in without.`,
      name,
    );
  }
  if (state === 'new' && !settings.createUsers) {
    return new SignInFailure('unknown_user', `There is no user ${name}. Create it, or turn createUsers on.`);
  }
  return undefined;
}

/** For a user that SCIM does not have, though it is on. */
function unprovisionedWarning({ settings }: Sso, person: Person, user: string): string {
  const fault = `SCIM has not provisioned ${user}, and so cannot deactivate it.`;
  if (!hasObjectIds(settings)) return `${fault} Have it send ${cite(person.subject)} as the userName.`;
  if (person.stable.forScim) return `${fault} Have it send this person's objectId as the externalId.`;
  return `${fault} Add the scope "profile", so that the oid comes.`;
}

/** A leaver can take the scope that brings the `oid` out of the request, which passes through their browser. */
function requireObjectId({ draft, moment }: Context, { tenant, settings }: Sso, person: Person): void {
  if (person.stable.forScim || !hasObjectIds(settings) || !settings.oidc?.scopes.includes('profile')) return;
  if (!isScimOn(draft, tenant, moment) && !hasProvisioned(draft, tenant)) return;
  throw new SignInFailure(
    'missing_attribute',
    'The claim "oid" is missing, so it is not known what SCIM has said of this person. Entra ID sends it with the scope "profile".',
  );
}

/** Finds or creates the user and applies the role rules, by the settings at the newest revision. */
export async function signIn(
  engine: Engine,
  tenant: string,
  answer: Answer,
  quotas?: Quotas,
  make: (request: ChangeRequest) => Promise<{ revision: number }> = (request) => engine.commit(request),
): Promise<Admitted> {
  let admitted: Omit<Admitted, 'revision'> | undefined;
  let refusal: SignInFailure | undefined;
  const request: ChangeRequest = { ...AS_OPERATOR, action: 'signIn', tenant, quotas, plan };

  function* plan(context: Context): Work<void> {
    const realm = realmOf(context.draft, tenant);
    if (!realm || basisOf(realm) !== answer.basis) {
      throw new SignInFailure('settings_changed', 'The sign-in settings changed while this sign-in was under way.');
    }
    const { sso } = realm;
    const person = personOf(sso, answer);
    const hasCaughtUp = yield* catchUpWithScim(context, sso.tenant, person);
    const match = matchOf(context.draft, sso.tenant, person);
    if (!match) throw new SignInFailure('bad_subject', `Every name for ${cite(person.subject)} is another user's.`);
    refusal = objectionTo(context.draft, sso, person, match);
    if (refusal && !hasCaughtUp) throw refusal;
    // What SCIM had said is committed even so, and ends a leaver's sessions and keys.
    request.action = refusal ? `${SCIM_ACTION}MatchUser` : 'signIn';
    request.actor = match.name;
    if (refusal) return;
    requireObjectId(context, sso, person);

    const user = yield* admit(context, sso, match, person);
    // Only now is it known whom the log should name.
    request.actor = user.name;
    const warnings = [
      ...context.draft.warnings,
      ...warningsFor(sso, answer, person, user.name),
      ...attributeWarnings(sso, answer, user),
    ];
    if (isScimOn(context.draft, sso.tenant, context.moment) && !resourceOf(context.draft, user.name)) {
      warnings.push(unprovisionedWarning(sso, person, user.name));
    }
    admitted = { user: user.name, born: user.born as number, roles: [...person.roles].sort(), warnings };
  }

  const { revision } = await make(request).catch((error: unknown) => {
    throw error instanceof CttmError && error.code === 'limit' ? new SignInFailure('quota', error.message) : error;
  });
  if (refusal) throw refusal;
  return { ...(admitted as Admitted), revision };
}
