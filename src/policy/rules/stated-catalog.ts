import { CttmError, quote } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { readList, readOptions, readWholeNumber } from '../../base/values';
import type { Work } from '../../base/work';
import type { CatalogFact, CatalogGrant } from '../facts/facts';
import {
  fold,
  fullName,
  isEveryone,
  isOnResource,
  isReserved,
  localOf,
  type NameKind,
  readName,
  stemOf,
} from '../facts/names';
import { NO_CONDITION, readCondition } from './conditions';
import { readResourceTypes, type ResourceTypeDefinition } from './stated-resources';
import type { PermissionCondition } from '../kinds/catalog';

/** A name of the catalog, or one that is granted under a condition. */
type Granted = string | { name: string; when?: string };

/** The permissions and roles that every tenant has. Its names are without a tenant. */
export interface CatalogDefinition {
  /** Raise it with each release. A catalog with a lower one than the stored changes nothing. Default: 0. */
  version?: number;
  /** A permission's `when` must be met by every chain to it, whatever roles a tenant makes. */
  permissions?: readonly Granted[];
  /** The kinds of things that a role can be held on. */
  resources?: Readonly<Record<string, ResourceTypeDefinition>>;
  roles?: Readonly<Record<string, { inherits?: readonly Granted[]; permissions?: readonly Granted[] }>>;
}

/** A well-formed catalog. Whether it may be so is for `defineCatalog` to say. */
export type StatedCatalog = Omit<CatalogFact, 'kind'>;

function readStem(value: unknown, kind: NameKind): string {
  try {
    const name = typeof value === 'string' ? fullName(kind, value, 'tenant') : undefined;
    if (name !== undefined && !isOnResource(name)) return stemOf(readName(name, [kind]));
  } catch {
    // Its message would show a tenant that nobody wrote.
  }
  throw new CttmError(
    'invalid',
    `${quote(value)} cannot name a ${kind} of the catalog. Use 1 to ${LIMITS.name} characters with no tenant, no "@", "#" or "%", and no space at either end.`,
  );
}

function readNamed(value: unknown, kind: NameKind, of: string): { name: string; when?: string } {
  const given = typeof value === 'object' && value ? readOptions(value, ['name', 'when'], of) : { name: value };
  const name = readStem(given.name, kind);
  const when = readCondition(given.when);
  return when === undefined || when === NO_CONDITION ? { name } : { name, when };
}

function readGrant(value: unknown, kind: NameKind, to: string): CatalogGrant {
  const { name: what, ...terms } = readNamed(value, kind, `a ${kind} of ${localOf(to)}`);
  return { what, to, ...terms };
}

function readRoles(value: unknown): [string, unknown][] {
  if (Object.prototype.toString.call(value) === '[object Object]') return Object.entries(value as object);
  throw new CttmError('invalid', `roles must be an object such as { viewer: { permissions: ['read'] } }.`);
}

export function* readCatalog(value: unknown): Work<StatedCatalog> {
  if (value === undefined) throw new CttmError('invalid', 'Give the catalog: { version, permissions, roles }.');
  const given = readOptions(value, ['version', 'permissions', 'resources', 'roles'], 'the catalog');
  const names = new Map<string, string>();
  const grants = new Map<string, CatalogGrant>();
  const conditions: PermissionCondition[] = [];
  function declare(stem: string): void {
    if (isReserved(stem))
      throw new CttmError('invalid', `${localOf(stem)} is reserved, and cannot be declared.`, {
        reason: 'reserved_name',
      });
    if (names.has(fold(stem))) throw new CttmError('invalid', `The catalog declares ${localOf(stem)} twice.`);
    names.set(fold(stem), stem);
  }

  for (const permission of readList(given.permissions ?? [], 'permissions', LIMITS.catalogNames)) {
    const { name, when } = readNamed(permission, 'permission', 'a permission');
    declare(name);
    if (when !== undefined) conditions.push({ name, when });
    yield;
  }
  for (const [role, body] of readList(readRoles(given.roles ?? {}), 'roles', LIMITS.catalogNames) as [
    string,
    unknown,
  ][]) {
    const to = readStem(role, 'role');
    if (!isEveryone(to)) yield declare(to);
    const lists = readOptions(body, ['inherits', 'permissions'], `the role ${role}`);
    for (const [key, kind] of [
      ['inherits', 'role'],
      ['permissions', 'permission'],
    ] as const) {
      for (const item of readList(lists[key] ?? [], `${key} of ${role}`, LIMITS.catalogNames)) {
        const grant = readGrant(item, kind, to);
        const earlier = grants.get(fold(grant.what + to));
        if (earlier && earlier.when !== grant.when) {
          throw new CttmError('invalid', `${role} is given ${localOf(grant.what)} twice. Join the conditions with ||.`);
        }
        grants.set(fold(grant.what + to), grant);
        yield;
      }
    }
  }
  return {
    version: readWholeNumber(given.version, 'version') ?? 0,
    names: [...names.values()],
    grants: [...grants.values()],
    resources: readResourceTypes(given.resources ?? {}, (each) => readStem(each, 'permission')),
    conditions,
  };
}
