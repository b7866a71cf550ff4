import type { CttmError } from '../../base/errors';
import { defined } from '../../base/values';
import type { Work } from '../../base/work';
import { claimFor, isAddress } from '../../federation/identity';
import { labelOf } from '../../federation/label';
import { stableIdsLike } from '../../federation/stable-ids';
import type { ScimAttributes, ScimResourceFact } from '../../policy/facts/facts';
import type { Context } from '../../policy/rules/context';
import type { Likeness } from '../../policy/rules/likeness';
import {
  clashOf,
  provisionGroup,
  provisionUser,
  reprovisionUser,
  updateResource,
} from '../../policy/rules/provisioning';
import { attributeInWords, type Omissions } from '../../scim/omissions';
import { type Operation, readOperations } from '../../scim/operations';
import { tryPatch } from '../../scim/patch';
import { GROUP, type Json, MEMBERS, type ResourceType } from '../../scim/schemas';
import { fieldOf, keepableIn, readAttributes } from '../../scim/values';
import { ssoOf } from '../sso/settings';
import { changeMembers } from './members';
import type { Scene } from './represent';

/** What each write works with. Its view is the context's draft. */
export interface Writing extends Scene {
  context: Context;
  type: ResourceType;
  omissions: Omissions;
}

/** What a PUT or a PATCH asks for. */
export interface Update {
  /** Not checked as a whole yet. */
  attributes: Json;
  members: Operation[];
}

function labelIn({ displayName, name }: ScimAttributes): string | undefined {
  const { formatted, givenName, familyName } = (name ?? {}) as Partial<Record<string, string>>;
  const names = defined({ name: displayName, displayName: formatted, givenName, family_name: familyName });
  return labelOf(new Map(Object.entries(names).map(([key, text]) => [key, [text as string]])));
}

/** Of what differs from `before`. */
function likenessOf({ view, tenant }: Scene, attributes: ScimAttributes, before: ScimAttributes = {}): Likeness {
  const [userName, externalId] = (['userName', 'externalId'] as const).map((key) =>
    attributes[key] === before[key] ? undefined : attributes[key],
  );
  const claim = userName === undefined ? undefined : claimFor(userName.trim(), !isAddress(userName.trim()));
  const settings = ssoOf(view, tenant)?.settings;
  if (!settings || !externalId) return { userName, externalId, claim };
  const isNamedBySub = settings.oidc && (settings.userAttribute ?? 'sub') === 'sub';
  const formerName = isNamedBySub ? externalId : undefined;
  return { userName, externalId, claim, stable: stableIdsLike(settings, externalId), formerName };
}

function membersIn(type: ResourceType, body: Json): Operation[] {
  return type === GROUP ? [{ op: 'replace', chain: [MEMBERS], value: fieldOf(body, 'members') }] : [];
}

export function* create(writing: Writing, id: string, body: Json): Work<ScimResourceFact> {
  const { context, tenant, type, omissions } = writing;
  const attributes = readAttributes(type, yield* keepableIn(type, body, omissions));
  if (type !== GROUP) {
    const wanted = { tenant, id, attributes: { active: true, ...attributes } };
    return yield* provisionUser(context, wanted, likenessOf(writing, attributes), labelIn(attributes));
  }
  const group = provisionGroup(context, { tenant, id, attributes });
  yield* changeMembers(writing, group, membersIn(type, body));
  return group;
}

/** What a PUT leaves out goes, but for `active`. */
export function* readReplacement({ type, omissions }: Writing, before: ScimResourceFact, body: Json): Work<Update> {
  const attributes = {
    active: before.attributes.active,
    ...defined(yield* keepableIn(type, body, omissions, before.attributes)),
  };
  return { attributes, members: membersIn(type, body) };
}

export function* readPatch({ type, omissions }: Writing, before: ScimResourceFact, body: Json): Work<Update> {
  const update: Update = { attributes: { ...before.attributes }, members: [] };
  let isAnyMade = false;
  for (const operation of yield* readOperations(type, body, omissions)) {
    const isOnMembers = operation.chain[0] === MEMBERS;
    if (isOnMembers) update.members.push(operation);
    if (isOnMembers || (yield* tryPatch(type, update.attributes, operation, omissions))) isAnyMade = true;
  }
  // Refusing then loses nothing, and tells the provider.
  if (!isAnyMade && omissions.firstFault) throw omissions.firstFault;
  // The provider must not take a deactivation for done.
  if (omissions.activeFault && update.attributes.active !== false) throw omissions.activeFault;
  return update;
}

/** An admin may have resumed a user that is not active. */
const deactivates = ({ view }: Scene, before: ScimResourceFact, { active }: Json): boolean =>
  active === false && (before.attributes.active !== false || !view.name(before.name)?.suspended);

export function* update(writing: Writing, before: ScimResourceFact, wanted: Update): Work<ScimResourceFact> {
  const { context, view, type, omissions } = writing;
  const attributes = readAttributes(type, wanted.attributes);
  const { joined, left } = yield* changeMembers(writing, before, wanted.members);
  // Otherwise a name that is taken is refused, so that the provider tries again once it is free.
  const clash =
    (left.size > 0 || deactivates(writing, before, attributes)) && clashOf(view, type.name, { ...before, attributes });
  if (clash) {
    omissions.add(attributeInWords(clash.attribute), clash.reason);
    attributes[clash.attribute] = before.attributes[clash.attribute];
  }
  if (type === GROUP) return updateResource(context, before, attributes, joined.size + left.size > 0);
  const label = labelIn(attributes) === labelIn(before.attributes) ? undefined : labelIn(attributes);
  return yield* reprovisionUser(context, before, attributes, likenessOf(writing, attributes, before.attributes), label);
}

/** For an update that was refused whole, as by a quota. Makes the part of it that ends access, or refuses it again. */
export function* endAccessOnly(
  writing: Writing,
  before: ScimResourceFact,
  wanted: Update,
  refusal: CttmError,
): Work<ScimResourceFact> {
  const { context, type, omissions } = writing;
  const { left } = yield* changeMembers(writing, before, wanted.members, true);
  if (left.size === 0 && !deactivates(writing, before, wanted.attributes)) throw refusal;
  omissions.add(`All but the ${type === GROUP ? 'removals' : 'deactivation'}`, refusal.message);
  if (type === GROUP) return updateResource(context, before, before.attributes, true);
  return yield* reprovisionUser(context, before, { ...before.attributes, active: false }, {}, undefined);
}
