import type { ComponentChildren, VNode } from 'preact';
import { termsOf, wordsOf } from '../../src/policy/kinds/in-words';
import { type Part, type Phrase, phrasesOf } from '../../src/policy/kinds/words';
import type { Fact, Trust, TrustRef } from '../api/types';
import { useResourceTypes } from '../resources/types';
import { Condition } from '../ui/Condition';
import { Expiry } from '../ui/Expiry';
import { Name, Names } from '../ui/Name';
import { Badge } from '../ui/parts';
import { MOST_NAMED, TrustSentence } from '../ui/TrustSentence';

const capitalized = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

function drawn(part: Part): ComponentChildren {
  if (typeof part === 'string') return part;
  switch (part.is) {
    case 'name':
      return <Name name={part.name} />;
    case 'names':
      return part.names.length > 0 ? <Names names={[...part.names]} most={MOST_NAMED} /> : 'none';
    case 'value':
      return <bdi>{JSON.stringify(part.value)}</bdi>;
    case 'condition':
      return <Condition when={part.when} />;
    case 'expiry':
      return <Expiry at={part.at} />;
    case 'warning':
      return <Badge tone="warn">{capitalized(part.text)}</Badge>;
    default:
      return part satisfies never;
  }
}

/** A badge stands by itself, and any other term follows a comma. */
const separatorBefore = ([first]: Phrase): string => (typeof first === 'string' ? ', ' : ' ');

/** Each role on a resource in a scope is a fact of its own, so the trust's fact tells only a part. */
function WhatItAllows({ trust }: { trust: TrustRef & Pick<Trust, 'scope'> }): VNode {
  const mayCoverMore = useResourceTypes().length > 0 && trust.scope !== undefined && trust.type !== 'beta';
  return (
    <>
      {!(mayCoverMore && trust.scope?.length === 0) && <TrustSentence trust={trust} />}
      {mayCoverMore && ' Roles on single resources are listed apart.'}
    </>
  );
}

/** A fact in the words that the command and the CSV file have for it, with chips for its names and badges for its limits. */
export function FactInWords({ fact }: { fact: Fact }): VNode {
  const words = wordsOf(fact);
  return (
    <>
      {[words.subject].flat().map(drawn)}
      {phrasesOf(termsOf(words)).map((term) => [separatorBefore(term), term.map(drawn)])}
      {fact.kind === 'trust' && (
        <>
          . <WhatItAllows trust={fact} />
        </>
      )}
    </>
  );
}
