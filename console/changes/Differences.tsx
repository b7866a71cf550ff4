import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { counted } from '../format';

const MOST_LINES = 1_000;

/** What changed inside one fact, such as the catalog at a release. */
export function Differences({ lines }: { lines: string[] }): VNode | null {
  const [isOpen, setOpen] = useState(false);
  if (lines.length === 0) return null;
  return (
    <details onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>{counted(lines.length, 'difference')}</summary>
      {isOpen && lines.slice(0, MOST_LINES).map((line) => <p key={line}>{line}</p>)}
      {lines.length > MOST_LINES && <small>The first {MOST_LINES.toLocaleString()} are listed.</small>}
    </details>
  );
}
