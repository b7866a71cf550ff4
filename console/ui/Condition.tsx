import type { VNode } from 'preact';
import { conditionInWords } from '../conditions/words';

/** A grant's or a trust's condition, in full: in words if it is one of the usual ones. */
export function Condition({ when }: { when: string | undefined }): VNode | null {
  if (!when) return null;
  const words = conditionInWords(when);
  return (
    <span class="badge warn condition" title={words && when}>
      Only if {words ? <bdi>{words}</bdi> : <code dir="ltr">{when}</code>}
    </span>
  );
}
