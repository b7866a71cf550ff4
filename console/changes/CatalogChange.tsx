import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Catalog } from '../api/types';
import { counted } from '../format';

const MOST_LINES = 1_000;

function linesOf(catalog: Catalog | undefined): Set<string> {
  const lines = new Set(catalog?.permissions.map((name) => `the permission ${name}`));
  for (const [role, { inherits = [], permissions = [] }] of Object.entries(catalog?.roles ?? {})) {
    lines.add(`the role ${role}`);
    for (const [verb, granted] of Object.entries({ inherits, holds: permissions })) {
      for (const each of granted) {
        lines.add(`${role} ${verb} ${typeof each === 'string' ? each : `${each.name}, only if ${each.when}`}`);
      }
    }
  }
  return lines;
}

/** What a release changed inside the catalog. */
export function CatalogChange({ before, after }: { before?: Catalog; after?: Catalog }): VNode | null {
  const [isOpen, setOpen] = useState(false);
  const [old, now] = [linesOf(before), linesOf(after)];
  const lines = [
    ...[...now].filter((line) => !old.has(line)).map((line) => `New: ${line}`),
    ...[...old].filter((line) => !now.has(line)).map((line) => `Gone: ${line}`),
  ];
  if (lines.length === 0) return null;
  return (
    <details onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>{counted(lines.length, 'difference')}</summary>
      {isOpen && lines.slice(0, MOST_LINES).map((line) => <p key={line}>{line}</p>)}
      {lines.length > MOST_LINES && <small>The first {MOST_LINES.toLocaleString()} are listed.</small>}
    </details>
  );
}
