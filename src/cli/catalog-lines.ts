import type { ShownCatalog } from '../policy/shown/catalog';

/** Each name and grant of a catalog in words, with its condition or ''. */
function partsOf(catalog: ShownCatalog | undefined): Map<string, string> {
  const parts = new Map(catalog?.permissions.map((name) => [`permission ${name}`, '']));
  for (const [role, { inherits = [], permissions = [] }] of Object.entries(catalog?.roles ?? {})) {
    parts.set(`role ${role}`, '');
    for (const [verb, granted] of Object.entries({ inherits, holds: permissions })) {
      for (const each of granted) {
        const { name, when } = typeof each === 'string' ? { name: each, when: '' } : each;
        parts.set(`${role} ${verb} ${name}`, when && `when ${JSON.stringify(when)}`);
      }
    }
  }
  return parts;
}

const lineOf = (part: string, when: string): string => `${part}${when && ` (${when})`}`;

export function catalogLines(catalog: ShownCatalog): string[] {
  return [...partsOf(catalog)].map(([part, when]) => lineOf(part, when));
}

/** The catalog is one fact, and a person wants to see what changed inside it. */
export function catalogDifference(before: ShownCatalog | undefined, after: ShownCatalog | undefined): string[] {
  const [old, lines] = [partsOf(before), [] as string[]];
  for (const [part, when] of partsOf(after)) {
    const was = old.get(part);
    old.delete(part);
    if (was === undefined) lines.push(`+ ${lineOf(part, when)}`);
    else if (was !== when) lines.push(`~ ${part} (${was || 'always'}) -> (${when || 'always'})`);
  }
  return [...lines, ...[...old].map(([part, when]) => `- ${lineOf(part, when)}`)];
}
