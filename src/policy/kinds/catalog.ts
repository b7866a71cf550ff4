import { count, list, object, optional, record, text, type TypeOf, union } from '../../base/shapes';
import { kindOf, localOf } from '../facts/names';
import type { GrantFact } from './grant';
import { bytesWith, type Kind, need, ONE_FOR_THE_PLATFORM, OPERATORS_OWN } from './kind';
import { condition, textOf } from './words';

/** Its ends are stems, such as `edit%` and `editor#`. */
export type CatalogGrant = Pick<GrantFact, 'what' | 'to' | 'when'>;

/** The names and grants that every tenant has. Its names are stems, and its lists are sorted. */
export interface CatalogFact {
  kind: 'catalog';
  version: number;
  names: string[];
  grants: CatalogGrant[];
}

const granted = optional(list(union(text, object({ name: text, when: text }))));

export const shownCatalog = object({
  version: count,
  permissions: list(text),
  roles: record(object({ inherits: granted, permissions: granted })),
});

/** The catalog, in the form that `defineCatalog` takes. */
export type ShownCatalog = TypeOf<typeof shownCatalog>;

export function showCatalog({ version, names, grants }: CatalogFact): ShownCatalog {
  const localsOf = (kind: string): string[] => names.filter((stem) => kindOf(stem) === kind).map(localOf);
  const roles = new Map<string, ShownCatalog['roles'][string]>(localsOf('role').map((role) => [role, {}]));
  for (const { what, to, when } of grants) {
    const role = roles.get(localOf(to)) ?? {};
    roles.set(localOf(to), role);
    const held = (role[kindOf(what) === 'role' ? 'inherits' : 'permissions'] ??= []);
    held.push(when === undefined ? localOf(what) : { name: localOf(what), when });
  }
  return { version, permissions: localsOf('permission'), roles: Object.fromEntries(roles) };
}

/** Each name and grant of a catalog in words, with its condition or ''. */
function partsOf(shown: ShownCatalog | undefined): Map<string, string> {
  const parts = new Map(shown?.permissions.map((name) => [`permission ${name}`, '']));
  for (const [role, { inherits = [], permissions = [] }] of Object.entries(shown?.roles ?? {})) {
    parts.set(`role ${role}`, '');
    for (const [verb, held] of Object.entries({ inherits, holds: permissions })) {
      for (const each of held) {
        if (typeof each === 'string') parts.set(`${role} ${verb} ${each}`, '');
        else parts.set(`${role} ${verb} ${each.name}`, textOf([condition(each.when)]));
      }
    }
  }
  return parts;
}

const lineOf = (part: string, when: string): string => `${part}${when && ` (${when})`}`;

export function catalogLines(shown: ShownCatalog): string[] {
  return [...partsOf(shown)].map(([part, when]) => lineOf(part, when));
}

function differences(before: ShownCatalog | undefined, after: ShownCatalog | undefined): string[] {
  const old = partsOf(before);
  const lines: string[] = [];
  for (const [part, when] of partsOf(after)) {
    const was = old.get(part);
    old.delete(part);
    if (was === undefined) lines.push(`+ ${lineOf(part, when)}`);
    else if (was !== when) lines.push(`~ ${part} (${was || 'always'}) -> (${when || 'always'})`);
  }
  return [...lines, ...[...old].map(([part, when]) => `- ${lineOf(part, when)}`)];
}

export const catalog: Kind<CatalogFact, never, ShownCatalog> = {
  ...ONE_FOR_THE_PLATFORM,
  bytes: ({ names }) => bytesWith(names),
  affects: () => ({ on: 'catalog' }),
  needs: () => [need(2, 'a catalog')],
  shape: shownCatalog,
  show: showCatalog,
  shownLength: (fact) => JSON.stringify(fact).length >> 6,
  words: ({ version }) => ({
    subject: 'catalog',
    terms: [`version ${version}`],
    details: ['the built-in roles and permissions'],
  }),
  differences,
  inFile: 'custom',
  exceptions: { ...OPERATORS_OWN, isHiddenFromStrangers: 'Every tenant has its roles and permissions.' },
};
