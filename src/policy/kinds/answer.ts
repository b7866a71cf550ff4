import { object, oneOf, type TypeOf } from '../../base/shapes';
import { bytesWith, type ListedKind, none, nothing } from './kind';
import { bothSides, trustInWords, type TrustRef, trustRef } from './trust';

/** What a trustee has said to a trust. It outlasts the trust, so that stating it again does not ask anew. */
export interface AnswerFact extends TrustRef {
  kind: 'answer';
  answer: 'accepted' | 'declined';
}

export const shownAnswer = object({ ...trustRef.fields, answer: oneOf('accepted', 'declined') });

export const answer: ListedKind<AnswerFact, keyof TrustRef, TypeOf<typeof shownAnswer>> = {
  id: ({ trustor, trustee, type }) => `answer\t${trustor}\t${trustee}\t${type}`,
  parties: bothSides,
  namesInRef: bothSides,
  anchors: bothSides,
  withoutName: nothing,
  author: ({ trustee }) => trustee,
  charge: nothing,
  bytes: () => bytesWith(),
  affects: (fact) => ({ on: 'trust', trust: fact }),
  needs: none,
  shape: shownAnswer,
  show: ({ trustor, trustee, type, answer }) => ({ trustor, trustee, type, answer }),
  mentions: bothSides,
  words: (shown) => ({ subject: `answer to ${trustInWords(shown)}`, terms: [shown.answer] }),
  inFile: {
    key: 'trustedBy',
    description: "This tenant's answers to others' trusts in it.",
    anyEntry: 'An answer',
    entry: ({ trustor, type }) => `The answer to ${trustor}'s ${type} trust`,
    authorField: 'trustee',
    fields: { trustor: 'tenant', type: 'trustType', answer: 'answer' },
  },
  exceptions: { isCharged: 'No quota may keep a tenant from declining a trust.' },
};
