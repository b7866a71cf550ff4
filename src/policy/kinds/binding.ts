import { object, text, type TypeOf } from '../../base/shapes';
import { bytesWith, type Kind, need, nobody, nothing, OF_ITS_TENANT } from './kind';
import { named, phrase } from './words';

/** Ties a user to the id by which one identity provider knows that person for good. */
export interface BindingFact {
  kind: 'binding';
  tenant: string;
  /** A digest of the provider and its id for the person. */
  id: string;
  /** A digest of the provider. A user has at most one binding to each. */
  provider: string;
  user: string;
}

const shape = object({ user: text });

export const binding: Kind<BindingFact, 'tenant' | 'id', TypeOf<typeof shape>> = {
  ...OF_ITS_TENANT,
  id: ({ tenant, id }) => `binding\t${tenant}\t${id}`,
  anchors: ({ user }) => [user],
  withoutName: nothing,
  charge: nothing,
  bytes: () => bytesWith(),
  affects: nobody,
  needs: () => [need(2, "a user's binding to its provider")],
  shape,
  show: ({ user }) => ({ user }),
  mentions: ({ user }) => [user],
  words: ({ user }) => ({ subject: phrase`binding of ${named(user)} to a person at its provider` }),
  inFile: 'custom',
  exceptions: {
    isCharged: 'A user has only a few, and users are charged.',
    isUndone: 'Unbound, the user would go to whoever next signed in. It only comes back with a removed user.',
  },
};
