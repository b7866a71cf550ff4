import { caseless } from '../../base/case-folding';
import type { NameFact, ScimAttributes } from '../facts/facts';
import { fullName } from '../facts/names';
import { resourceOf } from '../facts/provisioned';
import type { View } from '../facts/view';
import { boundUser, type StableIds } from './bindings';
import type { Claim } from './sign-in';

/** How a person whom SCIM describes would look at a sign-in. For an update, it has only what has changed. */
export interface Likeness extends Pick<ScimAttributes, 'userName' | 'externalId'> {
  /** Of the `userName`. */
  claim?: Claim;
  /** Of the `externalId`, should it be the provider's stable id. */
  stable?: StableIds;
  /** The name that a sign-in gave that person before there were bindings. */
  formerName?: string;
}

/** The users that this person may have been before SCIM came, and that SCIM does not have. The likeliest is first. */
export function earlierUsers(view: View, tenant: string, { claim, stable, formerName }: Likeness): NameFact[] {
  const userAt = (local: string): NameFact | undefined => view.name(fullName('user', local, tenant));
  const namesakes = ({ subject, earlierNames, names }: Claim): (NameFact | undefined)[] =>
    [...earlierNames, ...names].map(userAt).filter((user) => caseless(user?.subject ?? subject) === caseless(subject));
  return [
    stable && boundUser(view, tenant, stable),
    formerName === undefined ? undefined : view.find({ kind: 'user', name: fullName('user', formerName, tenant) }),
    ...(claim ? namesakes(claim) : []),
  ].filter((user): user is NameFact => user !== undefined && !resourceOf(view, user.name));
}
