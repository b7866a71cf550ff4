import { count, list, object, optional, record, text, type TypeOf, union } from '../../base/shapes';
import { kindOf, localOf } from '../facts/names';
import type { GrantFact } from './grant';
import { bytesWith, type Kind, need, ONE_FOR_THE_PLATFORM, OPERATORS_OWN } from './kind';
import { condition, textOf } from './words';

/** Its ends are stems, such as `edit%` and `editor#`. */
export type CatalogGrant = Pick<GrantFact, 'what' | 'to' | 'when'>;

/** `id`, `tenant` and each `field` name a field of the app's object. */
export interface ResourceType {
  name: string;
  id: string;
  tenant: string;
  /** Stems, such as `doc.read%`. */
  permissions: string[];
  in: { type: string; field: string }[];
}

/** A condition that every chain to a permission must meet. `name` is a stem. */
export interface PermissionCondition {
  name: string;
  when: string;
}

export const DEFAULT_FIELDS = { id: '_id', tenant: 'tenant' };

/** The names and grants that every tenant has. Its names are stems, and its lists are sorted. */
export interface CatalogFact {
  kind: 'catalog';
  version: number;
  names: string[];
  grants: CatalogGrant[];
  /** These two are never empty. */
  resources?: ResourceType[];
  conditions?: PermissionCondition[];
}

const withConditions = list(union(text, object({ name: text, when: text })));
const granted = optional(withConditions);
const shownType = object({
  permissions: optional(list(text)),
  id: optional(text),
  tenant: optional(text),
  in: optional(record(text)),
});

export const shownCatalog = object({
  version: count,
  permissions: withConditions,
  resources: optional(record(shownType)),
  roles: record(object({ inherits: granted, permissions: granted })),
});

/** The catalog, in the form that `defineCatalog` takes. */
export type ShownCatalog = TypeOf<typeof shownCatalog>;

function showType({ permissions, id, tenant, in: within }: ResourceType): TypeOf<typeof shownType> {
  return {
    ...(permissions.length > 0 && { permissions: permissions.map(localOf) }),
    ...(id !== DEFAULT_FIELDS.id && { id }),
    ...(tenant !== DEFAULT_FIELDS.tenant && { tenant }),
    ...(within.length > 0 && { in: Object.fromEntries(within.map(({ type, field }) => [type, field])) }),
  };
}

export function showCatalog({ version, names, grants, resources, conditions }: CatalogFact): ShownCatalog {
  const localsOf = (kind: string): string[] => names.filter((stem) => kindOf(stem) === kind).map(localOf);
  const roles = new Map<string, ShownCatalog['roles'][string]>(localsOf('role').map((role) => [role, {}]));
  for (const { what, to, when } of grants) {
    const role = roles.get(localOf(to)) ?? {};
    roles.set(localOf(to), role);
    const held = (role[kindOf(what) === 'role' ? 'inherits' : 'permissions'] ??= []);
    held.push(when === undefined ? localOf(what) : { name: localOf(what), when });
  }
  const conditioned = new Map(conditions?.map(({ name, when }) => [localOf(name), { name: localOf(name), when }]));
  return {
    version,
    permissions: localsOf('permission').map((name) => conditioned.get(name) ?? name),
    ...(resources && { resources: Object.fromEntries(resources.map((type) => [type.name, showType(type)])) }),
    roles: Object.fromEntries(roles),
  };
}

/** Each name, type and grant of a catalog in words, with its terms or ''. */
function partsOf(shown: ShownCatalog | undefined): Map<string, string> {
  const parts = new Map<string, string>();
  function add(part: string, each: ShownCatalog['permissions'][number]): void {
    if (typeof each === 'string') parts.set(`${part} ${each}`, '');
    else parts.set(`${part} ${each.name}`, textOf([condition(each.when)]));
  }
  for (const each of shown?.permissions ?? []) add('permission', each);
  for (const [type, stated] of Object.entries(shown?.resources ?? {})) {
    const { id, tenant, permissions = [], in: within = {} } = { ...DEFAULT_FIELDS, ...stated };
    parts.set(`resource type ${type}`, `id in ${id}, tenant in ${tenant}`);
    for (const name of permissions) parts.set(`${name} is about ${type}`, '');
    for (const [other, field] of Object.entries(within)) parts.set(`${type} lies in ${other}`, `by ${field}`);
  }
  for (const [role, { inherits = [], permissions = [] }] of Object.entries(shown?.roles ?? {})) {
    parts.set(`role ${role}`, '');
    for (const [verb, held] of Object.entries({ inherits, holds: permissions })) {
      for (const each of held) add(`${role} ${verb}`, each);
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
  needs: ({ resources, conditions }) => [
    need(2, 'a catalog'),
    resources && need(3, 'resource types'),
    conditions && need(3, "a permission's own condition"),
  ],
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
