import { quote } from '../../base/errors';
import type { Work } from '../../base/work';
import type { ScimResourceFact } from '../../policy/facts/facts';
import { resourceById } from '../../policy/facts/provisioned';
import type { Context } from '../../policy/rules/context';
import { membersOf, setMember } from '../../policy/rules/provisioning';
import { ScimError } from '../../scim/errors';
import { equalitiesOf, passes } from '../../scim/match-filter';
import type { Filter } from '../../scim/parse-filter';
import type { Operation } from '../../scim/patch';
import { fieldOf, isAbsent, isObject } from '../../scim/values';
import { linkTo, type Scene } from './represent';

function* usersIn({ view, tenant }: Scene, value: unknown, mustExist: boolean): Work<ScimResourceFact[]> {
  const users: ScimResourceFact[] = [];
  for (const member of Array.isArray(value) ? value : isAbsent(value) ? [] : [value]) {
    const id: unknown = isObject(member) ? fieldOf(member, 'value') : member;
    if (typeof id !== 'string') throw new ScimError('invalidValue', "Each member needs a value: a User's id.");
    const user = resourceById(view, tenant, 'User', id);
    if (!user && mustExist) {
      throw new ScimError('invalidValue', `No User has the id ${quote(id)}. Only users can be members.`);
    }
    yield void (user && users.push(user));
  }
  return users;
}

/** `value eq "id"` reads no list of members. */
function* usersPassing(scene: Scene, group: ScimResourceFact, filter: Filter): Work<ScimResourceFact[]> {
  const ids = equalitiesOf(filter, ['value'])?.map(([, id]) => id);
  const passing: ScimResourceFact[] = [];
  for (const user of yield* ids ? usersIn(scene, ids, false) : membersOf(scene.view, group)) {
    if (yield* passes(filter, linkTo(scene.base, user))) passing.push(user);
  }
  return passing;
}

/** Makes one operation on a group's members, and tells whether it changed them. */
export function* changeMembers(
  context: Context,
  scene: Scene,
  group: ScimResourceFact,
  { op, chain, filter, part, value }: Operation,
): Work<boolean> {
  if (part || chain.length > 1 || (filter && op === 'add')) {
    throw new ScimError('mutability', 'A member cannot be edited. Add or remove it whole.');
  }
  // A whole list may name a user whom an admin has removed, and that must not keep a leaver in the group.
  const named = yield* usersIn(scene, value, op === 'add');
  const joining = new Map<string, ScimResourceFact>();
  for (const user of op === 'remove' ? [] : named) yield void joining.set(user.id, user);

  let leaving = op === 'remove' ? named : [];
  if (filter) leaving = yield* usersPassing(scene, group, filter);
  else if (op === 'replace' || (op === 'remove' && isAbsent(value))) leaving = yield* membersOf(scene.view, group);

  let hasChanged = false;
  for (const users of [leaving, joining.values()]) {
    for (const user of users) {
      if (yield* setMember(context, group, user, joining.has(user.id))) hasChanged = true;
      yield;
    }
  }
  return hasChanged;
}
