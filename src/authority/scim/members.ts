import { quote } from '../../base/errors';
import type { Work } from '../../base/work';
import type { ScimResourceFact } from '../../policy/facts/facts';
import { resourceById } from '../../policy/facts/provisioned';
import type { Context } from '../../policy/rules/context';
import { membersOf, setMember } from '../../policy/rules/provisioned-members';
import { equalitiesOf, passes } from '../../scim/match-filter';
import type { Omissions } from '../../scim/omissions';
import type { Operation } from '../../scim/operations';
import type { Filter } from '../../scim/parse-filter';
import { isAbsent, memberIdsIn, NO_MEMBER_ID } from '../../scim/values';
import { linkTo, type Scene } from './represent';

const NO_NESTING = "Only users can be members. Grant the outer group's role to the inner group's role instead.";
const NO_SUCH_USER = 'No user has that id. If the user was removed here, have the provider create it again.';

/** The users that a value names. An unknown id is an omission only where it would have joined. */
function* usersIn(
  { view, tenant }: Scene,
  value: unknown,
  omissions: Omissions,
  areJoining = false,
): Work<ScimResourceFact[]> {
  const users: ScimResourceFact[] = [];
  for (const id of memberIdsIn(value)) {
    yield;
    if (id === undefined) {
      omissions.add('A member', NO_MEMBER_ID);
      continue;
    }
    const user = resourceById(view, tenant, 'User', id);
    const group = user ? undefined : resourceById(view, tenant, 'Group', id);
    if (user) users.push(user);
    else if (areJoining && group) omissions.add(`The group ${quote(group.attributes.displayName)}`, NO_NESTING);
    else if (areJoining) omissions.add(`The member ${quote(id)}`, NO_SUCH_USER);
  }
  return users;
}

/** `value eq "id"` reads no list of members. */
function* usersPassing(
  scene: Scene,
  group: ScimResourceFact,
  filter: Filter,
  omissions: Omissions,
): Work<ScimResourceFact[]> {
  const ids = equalitiesOf(filter, ['value'])?.map(([, id]) => id);
  const passing: ScimResourceFact[] = [];
  for (const user of yield* ids ? usersIn(scene, ids, omissions) : membersOf(scene.view, group)) {
    if (yield* passes(filter, linkTo(scene.base, user))) passing.push(user);
  }
  return passing;
}

/** The ids of the users who have become members, and of those who have ceased to be. */
export interface MemberChanges {
  joined: Set<string>;
  left: Set<string>;
}

/** Makes operations on a group's members. With `onlyRemoving`, nobody new joins. */
export function* changeMembers(
  scene: Scene & { context: Context; omissions: Omissions },
  group: ScimResourceFact,
  operations: Operation[],
  onlyRemoving = false,
): Work<MemberChanges> {
  const { context, omissions } = scene;
  const [joined, left] = [new Set<string>(), new Set<string>()];
  for (const { op, filter, value } of operations) {
    const named = yield* usersIn(scene, value, omissions, op !== 'remove');
    const joining = new Map<string, ScimResourceFact>();
    for (const user of op === 'remove' ? [] : named) {
      joining.set(user.id, user);
      yield;
    }

    let leaving = op === 'remove' ? named : [];
    if (filter) leaving = yield* usersPassing(scene, group, filter, omissions);
    else if (op === 'replace' || (op === 'remove' && isAbsent(value))) leaving = yield* membersOf(scene.view, group);

    for (const users of [leaving, joining.values()]) {
      for (const user of users) {
        yield;
        const isMember = joining.has(user.id);
        if (onlyRemoving && isMember && !left.has(user.id)) continue;
        if (!(yield* setMember(context, group, user, isMember))) continue;
        const [done, undone] = isMember ? [joined, left] : [left, joined];
        if (!undone.delete(user.id)) done.add(user.id);
      }
    }
  }
  return { joined, left };
}
