import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { differencesIn, termsOf, wordsOf } from '../../src/policy/kinds/in-words';
import { textOf } from '../../src/policy/kinds/words';
import type { Effect, Fact, Hidden } from '../api/types';
import { counted } from '../format';
import { Differences } from './Differences';
import { FactInWords } from './FactInWords';

interface Props {
  effects: Effect[];
  others: Hidden[];
  isPast?: boolean;
}

const termsInText = (fact: Fact): string => textOf(termsOf(wordsOf(fact)));

function EffectLine({ before, after, isPast }: Effect & Pick<Props, 'isPast'>): VNode {
  const [tone, verb, past] = !before
    ? ['good', 'Add', 'Added']
    : !after
      ? ['bad', 'Delete', 'Deleted']
      : ['warn', 'Change', 'Changed'];
  return (
    <li>
      <b class={`verb ${tone}`}>{isPast ? past : verb}</b>
      <div class="sentence">
        <FactInWords fact={(after ?? before) as Fact} />
        {before && after && (
          <small class="was">
            {termsInText(before) === termsInText(after) ? (
              wordsOf(after).unseenEdit
            ) : (
              <>
                Was: <FactInWords fact={before} />
              </>
            )}
          </small>
        )}
        <Differences lines={differencesIn({ before, after })} />
      </div>
    </li>
  );
}

const MOST_OPEN = 5;

/** What a change does to the policy, in a preview and in the audit trail. */
export function Effects({ effects, others, isPast }: Props): VNode {
  const [isOpen, setOpen] = useState(false);
  const lines = (some: Effect[]): VNode => (
    <ul class="effects">
      {some.map((effect, at) => (
        <EffectLine key={at} {...effect} isPast={isPast} />
      ))}
    </ul>
  );
  return (
    <div class="stack tight">
      {lines(effects.slice(0, MOST_OPEN))}
      {effects.length > MOST_OPEN && (
        <details onToggle={(event) => setOpen(event.currentTarget.open)}>
          <summary>{counted(effects.length - MOST_OPEN, 'more change')}</summary>
          {isOpen && lines(effects.slice(MOST_OPEN))}
        </details>
      )}
      {others.map(({ tenant, count }) => (
        <small key={tenant}>
          Not listed: {counted(count, 'change')} in {tenant}.
        </small>
      ))}
    </div>
  );
}
