import { list, object, text, type TypeOf } from '../../base/shapes';
import { bytesWith, type ListedKind, need, nothing, OF_ITS_TENANT } from './kind';

/** The attributes of a home tenant's users that a partner's conditions may read. */
export interface SharingFact {
  kind: 'sharing';
  tenant: string;
  partner: string;
  names: string[];
}

export const shownSharing = object({ tenant: text, partner: text, names: list(text) });
export type ShownSharing = TypeOf<typeof shownSharing>;

const both = ({ tenant, partner }: SharingFact): string[] => [tenant, partner];

export const sharing: ListedKind<SharingFact, 'tenant' | 'partner', ShownSharing> = {
  ...OF_ITS_TENANT,
  id: ({ tenant, partner }) => `sharing\t${tenant}\t${partner}`,
  parties: both,
  anchors: both,
  withoutName: nothing,
  bytes: ({ names }) => bytesWith(names),
  affects: ({ tenant }) => ({ on: 'usersOf', tenant }),
  needs: () => [need(2, 'shared attributes')],
  shape: shownSharing,
  show: ({ tenant, partner, names }) => ({ tenant, partner, names: [...names] }),
  mentions: both,
  words: ({ tenant, partner, names }) => ({
    subject: `attributes that ${tenant} shares with ${partner}`,
    terms: [names.join(', ')],
  }),
  inFile: {
    key: 'sharedAttributes',
    description: "The attributes that partners' conditions may read.",
    anyEntry: 'A sharing of attributes',
    entry: ({ partner }) => `What is shared with ${partner}`,
    authorField: 'tenant',
    fields: { partner: 'tenant', names: 'attributeNames' },
  },
  exceptions: {},
};
