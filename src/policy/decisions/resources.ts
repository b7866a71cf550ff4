import {
  fullName,
  isTenantName,
  kindOf,
  localOf,
  LONGEST_NAME,
  type NameKind,
  readName,
  sameName,
  tenantOf,
} from '../facts/names';
import { type ResourceType, typeOf } from '../facts/resource-types';
import type { Facts } from '../facts/view';
import type { Passed } from './terms';

/** A thing in a tenant's app, as other protocols name it. */
export interface Resource {
  type: string;
  id: string;
  properties?: Record<string, unknown>;
}

export const TENANT_TYPE = 'tenant';

/** Whether a value is a well-formed full name of one kind. */
export function isName(value: unknown, kind: NameKind): value is string {
  try {
    return Boolean(readName(value, [kind]));
  } catch {
    return false;
  }
}

/**
 * Joins a name to its tenant, or gives none if they cannot be a name and a tenant. The last sigil
 * is ours, so nothing in either part can make it another tenant's name, or one of another kind.
 */
export function nameAt(kind: NameKind, local: unknown, tenant: unknown): string | undefined {
  const isUsable = typeof local === 'string' && local.length <= LONGEST_NAME && isTenantName(tenant);
  return isUsable ? fullName(kind, local, tenant) : undefined;
}

const isDefined = (name: string | undefined): name is string => name !== undefined;
const isOnePart = (text: string): boolean => text !== '' && text.length <= LONGEST_NAME && !text.includes(':');

export function isTenantItself(tenant: string, { type, id }: Resource): boolean {
  return type === TENANT_TYPE && sameName(id, tenant);
}

/** The permission that allows an action on every resource of a type. */
export function typePermission(tenant: string, action: string, type: string): string | undefined {
  return isOnePart(action) && isOnePart(type) ? nameAt('permission', `${action}:${type}`, tenant) : undefined;
}

/** The tenant's permissions of which any one allows an action on a resource. */
export function permissionsFor(tenant: string, action: string, resource: Resource): string[] {
  const { type, id } = resource;
  if (isTenantItself(tenant, resource)) return [nameAt('permission', action, tenant)].filter(isDefined);
  const onType = typePermission(tenant, action, type);
  if (onType === undefined || id === '') return [];
  return [nameAt('permission', `${action}:${type}:${id}`, tenant), onType].filter(isDefined);
}

/** The catalog's type of that name, if the action is a permission about it. */
export function typeActedOn(facts: Facts, action: string, type: string): ResourceType | undefined {
  const about = typeOf(facts, fullName('permission', action, ''));
  return about && sameName(about.name, type) ? about : undefined;
}

/**
 * What decides an action on a resource: any one of `permissions`, with `passed`. A permission about the resource's
 * type decides alone, or a tenant could get round its condition with an `action:type` of its own.
 * `tenant` is spelt as first written.
 */
export function questionOn(
  facts: Facts,
  tenant: string,
  action: string,
  resource: Resource,
  passed: Passed,
): { permissions: string[]; passed: Passed } {
  const type = isTenantItself(tenant, resource) ? undefined : typeActedOn(facts, action, resource.type);
  if (!type) return { permissions: permissionsFor(tenant, action, resource), passed };
  const object = { [type.tenant]: tenant, ...resource.properties, [type.id]: resource.id };
  return {
    permissions: resource.id === '' ? [] : [fullName('permission', action, tenant)],
    passed: { resource: object, context: passed.context },
  };
}

/** Reads one of a tenant's permissions back as `action:type:id`, as far as it has those parts. */
export function partsOf(tenant: string, name: string): { action: string; type?: string; id?: string } | undefined {
  if (kindOf(name) !== 'permission' || !sameName(tenantOf(name), tenant)) return undefined;
  const [action = '', type, ...rest] = localOf(name).split(':');
  return { action, type, id: rest.length > 0 ? rest.join(':') : undefined };
}
