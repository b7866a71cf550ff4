import { count, object, type TypeOf } from '../../base/shapes';
import { bytesWith, type Kind, nobody, none, ONE_FOR_THE_PLATFORM, OPERATORS_OWN } from './kind';

/** The stored format, from version 2 on. It says which facts the processes on this store can be trusted to obey. */
export interface FormatFact {
  kind: 'format';
  version: number;
}

const shape = object({ version: count });

export const format: Kind<FormatFact, never, TypeOf<typeof shape>> = {
  ...ONE_FOR_THE_PLATFORM,
  bytes: () => bytesWith(),
  affects: nobody,
  needs: none,
  shape,
  show: ({ version }) => ({ version }),
  words: ({ version }) => ({ subject: `format ${version}` }),
  inFile: 'omitted',
  exceptions: { ...OPERATORS_OWN, survivesExport: 'It is about the store, and no part of the policy.' },
};
