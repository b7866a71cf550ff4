import { list, object, type TypeOf } from '../../base/shapes';
import { bytesWith, type Kind, none, ONE_FOR_THE_PLATFORM, OPERATORS_OWN } from './kind';
import { type TrustType, trustType } from './trust';

export interface SettingsFact {
  kind: 'settings';
  trustTypes: TrustType[];
}

const shape = object({ trustTypes: list(trustType) });

export const settings: Kind<SettingsFact, never, TypeOf<typeof shape>> = {
  ...ONE_FOR_THE_PLATFORM,
  bytes: () => bytesWith(),
  affects: () => ({ on: 'everybody' }),
  needs: none,
  shape,
  show: ({ trustTypes }) => ({ trustTypes: [...trustTypes] }),
  words: ({ trustTypes }) => ({ subject: 'trust types', terms: [trustTypes.join(', ') || 'none'] }),
  inFile: 'custom',
  exceptions: OPERATORS_OWN,
};
