// Resource types and permissions' own conditions: how a release states them, and what the catalog then holds.
import { CttmError, quote } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { readList, readOptions } from '../../base/values';
import type { CatalogFact } from '../facts/facts';
import { fold, isReserved, localOf, readTypeName } from '../facts/names';
import { DEFAULT_FIELDS, type PermissionCondition, type ResourceType } from '../kinds/catalog';

export interface ResourceTypeDefinition {
  /** The permissions that are about it. Each is about at most one type. */
  permissions?: readonly string[];
  /** The field that holds its id. Default: `_id`. */
  id?: string;
  /** The field that holds its tenant's name. Default: `tenant`. */
  tenant?: string;
  /** For each type that it can lie in, the field that holds one id or a list. */
  in?: Readonly<Record<string, string>>;
}

type Stated = Pick<CatalogFact, 'names' | 'resources' | 'conditions'>;

const FIELD = /^[\p{L}\p{N}_][\p{L}\p{N}_ -]{0,127}$/u;

function readField(value: unknown, of: string): string {
  if (typeof value === 'string' && FIELD.test(value) && value !== '__proto__') return value;
  throw new CttmError(
    'invalid',
    `${of} must name a field at the top of the app's object, in up to 128 letters, digits, "_" or "-", not ${quote(value)}.`,
  );
}

function readByType(value: unknown, of: string, example: string): [string, unknown][] {
  if (Object.prototype.toString.call(value) !== '[object Object]') {
    throw new CttmError('invalid', `${of} must be an object such as ${example}.`);
  }
  const entries = readList(Object.entries(value as object), of, LIMITS.resourceTypes) as [string, unknown][];
  const seen = new Set<string>();
  for (const [type] of entries) {
    if (seen.has(fold(readTypeName(type)))) throw new CttmError('invalid', `${of} has ${type} twice.`);
    seen.add(fold(type));
  }
  return entries;
}

export function readResourceTypes(value: unknown, readPermission: (value: unknown) => string): ResourceType[] {
  const about = new Map<string, string>();
  return readByType(value, 'resources', "{ project: { permissions: ['project.read'] } }").map(([name, body]) => {
    const given = readOptions(body, ['permissions', 'id', 'tenant', 'in'], `the resource type ${name}`);
    const stems = readList(given.permissions ?? [], `permissions of ${name}`, LIMITS.catalogNames).map(readPermission);
    for (const stem of stems) {
      if (isReserved(stem)) throw new CttmError('invalid', `${localOf(stem)} is reserved, and is about no resource.`);
      const other = about.get(fold(stem)) ?? name;
      if (other !== name) {
        throw new CttmError('invalid', `${localOf(stem)} is about both ${other} and ${name}. Keep it in one type.`);
      }
      about.set(fold(stem), name);
    }
    const { id = DEFAULT_FIELDS.id, tenant = DEFAULT_FIELDS.tenant } = given;
    const within = readByType(given.in ?? {}, `in of ${name}`, "{ project: 'projectId' }");
    return {
      name,
      id: readField(id, `id of ${name}`),
      tenant: readField(tenant, `tenant of ${name}`),
      permissions: stems,
      in: within.map(([type, field]) => ({ type, field: readField(field, `in.${type} of ${name}`) })),
    };
  });
}

const byText = (a: string, b: string): number => (a < b ? -1 : 1);
const orNone = <T>(list: T[]): T[] | undefined => (list.length > 0 ? list : undefined);

/** A release speaks only for the permissions that it declares. One that it leaves out keeps its condition. */
export function mergedConditions(
  stated: Stated,
  kept: Stated | undefined,
  spellings: ReadonlyMap<string, string>,
): PermissionCondition[] | undefined {
  const declared = new Set(stated.names.map(fold));
  const all = [
    ...(kept?.conditions ?? []).filter(({ name }) => !declared.has(fold(name))),
    ...(stated.conditions ?? []),
  ];
  const spelt = all.map(({ name, when }) => ({ name: spellings.get(fold(name)) as string, when }));
  return orNone(spelt.sort((a, b) => byText(a.name, b.name)));
}

/**
 * A type keeps its first spelling, since grants are stored with it. Unless `prune` is set, a type that a release
 * leaves out stays, and so does the type of a permission that it leaves out.
 */
export function mergedTypes(
  stated: Stated,
  old: Stated | undefined,
  prune: boolean,
  spellings: ReadonlyMap<string, string>,
): ResourceType[] | undefined {
  const declared = new Set(stated.names.map(fold));
  const claimed = new Set(stated.resources?.flatMap((type) => type.permissions.map(fold)));
  const oldTypes = new Map(old?.resources?.map((type) => [fold(type.name), type]));
  const types = new Map<string, ResourceType>();
  for (const [key, type] of prune ? [] : oldTypes) {
    types.set(key, { ...type, permissions: type.permissions.filter((stem) => !claimed.has(fold(stem))) });
  }
  for (const type of stated.resources ?? []) {
    const key = fold(type.name);
    const leftOut = types.get(key)?.permissions.filter((stem) => !declared.has(fold(stem))) ?? [];
    types.set(key, {
      ...type,
      name: oldTypes.get(key)?.name ?? type.name,
      permissions: [...leftOut, ...type.permissions],
    });
  }
  if (types.size > LIMITS.resourceTypes) {
    throw new CttmError('limit', `The catalog may hold at most ${LIMITS.resourceTypes} resource types.`);
  }

  const lacking = (fault: string, list: string): never => {
    throw new CttmError('not_found', `${fault}, which the catalog lacks. Check the spelling, or add it to ${list}.`);
  };
  const spelt = [...types.values()].map((each): ResourceType => {
    const permissions = each.permissions.map(
      (stem) => spellings.get(fold(stem)) ?? lacking(`${each.name} has the permission ${localOf(stem)}`, 'permissions'),
    );
    const within = each.in.map(({ type, field }) => ({
      type: types.get(fold(type))?.name ?? lacking(`${each.name} lies in the type ${type}`, 'resources'),
      field,
    }));
    return {
      ...each,
      permissions: [...new Set(permissions)].sort(),
      in: within.sort((a, b) => byText(a.type, b.type)),
    };
  });
  return orNone(spelt.sort((a, b) => byText(a.name, b.name)));
}
