import type { VNode } from 'preact';

/** A grant's or a trust's condition, in full. */
export function Condition({ when }: { when: string | undefined }): VNode | null {
  if (!when) return null;
  return (
    <span class="badge warn condition">
      Only if <code dir="ltr">{when}</code>
    </span>
  );
}
