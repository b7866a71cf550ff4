import { defined } from '../../base/values';
import type { Work } from '../../base/work';
import { claimFor, isAddress } from '../../federation/identity';
import { labelOf } from '../../federation/label';
import { stableIdsLike } from '../../federation/stable-ids';
import type { ScimAttributes, ScimResourceFact } from '../../policy/facts/facts';
import type { Context } from '../../policy/rules/context';
import { type Likeness, provisionGroup, provisionUser, updateResource } from '../../policy/rules/provisioning';
import { type Operation, patch, readOperations } from '../../scim/patch';
import { GROUP, type Json, MEMBERS, type ResourceType } from '../../scim/schemas';
import { fieldOf, readAttributes } from '../../scim/values';
import { ssoOf } from '../sso/settings';
import { changeMembers } from './members';
import type { Scene } from './represent';

/** What each write works with. Its view is the context's draft. */
export interface Writing extends Scene {
  context: Context;
  type: ResourceType;
}

function labelIn({ displayName, name }: ScimAttributes): string | undefined {
  const { formatted, givenName, familyName } = (name ?? {}) as Partial<Record<string, string>>;
  const names = defined({ name: displayName, displayName: formatted, givenName, family_name: familyName });
  return labelOf(new Map(Object.entries(names).map(([key, text]) => [key, [text as string]])));
}

function likenessOf({ view, tenant }: Scene, { userName = '', externalId }: ScimAttributes): Likeness {
  const claim = claimFor(userName.trim(), !isAddress(userName.trim()));
  const settings = ssoOf(view, tenant)?.settings;
  if (!settings || !externalId) return { claim };
  const isNamedBySub = settings.oidc && (settings.userAttribute ?? 'sub') === 'sub';
  return { claim, stable: stableIdsLike(settings, externalId), formerName: isNamedBySub ? externalId : undefined };
}

const onMembers = (op: Operation['op'], body: Json): Operation => ({
  op,
  chain: [MEMBERS],
  value: fieldOf(body, 'members'),
});

export function* create(writing: Writing, id: string, body: Json): Work<ScimResourceFact> {
  const { context, tenant, type } = writing;
  const attributes = readAttributes(type, body);
  if (type !== GROUP) {
    const wanted = { tenant, id, attributes: { active: true, ...attributes } };
    return yield* provisionUser(context, wanted, likenessOf(writing, attributes), labelIn(attributes));
  }
  const group = provisionGroup(context, { tenant, id, attributes });
  yield* changeMembers(context, writing, group, onMembers('add', body));
  return group;
}

function* update(writing: Writing, before: ScimResourceFact, sent: Json, members: Operation[]): Work<ScimResourceFact> {
  const attributes = readAttributes(writing.type, sent);
  let hasNewMembers = false;
  for (const operation of members) {
    if (yield* changeMembers(writing.context, writing, before, operation)) hasNewMembers = true;
  }
  const label = labelIn(attributes) === labelIn(before.attributes) ? undefined : labelIn(attributes);
  return updateResource(writing.context, before, attributes, { label, hasNewMembers });
}

/** What it leaves out goes, but for `active`. */
export function replace(writing: Writing, before: ScimResourceFact, body: Json): Work<ScimResourceFact> {
  const members = writing.type === GROUP ? [onMembers('replace', body)] : [];
  return update(writing, before, { active: before.attributes.active, ...body }, members);
}

export function* modify(writing: Writing, before: ScimResourceFact, body: Json): Work<ScimResourceFact> {
  const attributes: Json = structuredClone(before.attributes);
  const members: Operation[] = [];
  for (const operation of yield* readOperations(writing.type, body)) {
    if (operation.chain[0] === MEMBERS) members.push(operation);
    else yield* patch(attributes, operation);
  }
  return yield* update(writing, before, attributes, members);
}
