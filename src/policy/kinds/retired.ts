import { object, text, type TypeOf } from '../../base/shapes';
import { bytesWith, type Kind, nobody, none, nothing, OPERATORS_OWN, PLATFORM } from './kind';

/** The name of a deleted tenant, in lower case. */
export interface RetiredFact {
  kind: 'retired';
  name: string;
}

const shape = object({ name: text });

export const retired: Kind<RetiredFact, 'name', TypeOf<typeof shape>> = {
  id: ({ name }) => `retired\t${name}`,
  parties: none,
  touches: ({ name }) => [name],
  namesInRef: ({ name }) => [name],
  isInDirectory: true,
  anchors: () => [PLATFORM],
  withoutName: nothing,
  author: nothing,
  charge: nothing,
  bytes: () => bytesWith(),
  affects: nobody,
  needs: none,
  shape,
  show: ({ name }) => ({ name }),
  mentions: none,
  words: ({ name }) => ({ subject: `record that the tenant ${name} was deleted` }),
  inFile: 'custom',
  exceptions: { ...OPERATORS_OWN, isCharged: 'Its tenant is gone.' },
};
