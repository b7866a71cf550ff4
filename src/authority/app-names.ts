import { createHash } from 'node:crypto';
import { CttmError } from '../base/errors';
import { LIMITS } from '../base/limits';
import { type Id, idSpelt, readId, spellId } from '../policy/facts/ids';
import {
  isOnResource,
  isTypeName,
  kindOf,
  localOf,
  type NameKind,
  onResource,
  readName,
  readTypeName,
  resourceIn,
  tenantOf,
  wholeOf,
} from '../policy/facts/names';
import type { ResourceTypeName, RoleName } from './name-types';

export type { Id };

/**
 * Makes any id into a name that is valid for a tenant, and before the sigil for a user, role or permission.
 * Names ignore case, and still two ids never get one name. An id of small letters, digits, "." and "-" stays as it is.
 * @example `${safeName('aB3x')}@acme` // 'a_b3x@acme', while 'Ab3X' gives '0_2_ab3_x@acme'
 */
export function safeName(id: Id): string {
  const name = spellId(readId(id));
  if (name.length <= LIMITS.tenantName) return name;
  return `0_3${createHash('sha256').update(name).digest('hex').slice(0, 48)}`;
}

/**
 * The name of a role on one resource. It throws `invalid` for what is no id, so that it never means the whole role.
 * @example roleOn('viewer#acme', 'project', 12); // 'viewer@project:12#acme'
 */
export function roleOn<R extends string, T extends string>(
  role: RoleName<R>,
  type: ResourceTypeName<T>,
  id: Id,
): `${string}#${string}` {
  if (isOnResource(readName(role, ['role']))) {
    throw new CttmError('invalid', `${role} is on a resource already. Give ${wholeOf(role)}.`);
  }
  const name = onResource(role, { type: readTypeName(type), id: spellId(readId(id)) });
  return readName(name, ['role']) as `${string}#${string}`;
}

export interface ParsedName {
  kind: NameKind;
  /** Without the tenant or the resource. */
  name: string;
  tenant: string;
  /** Set for a role on a resource, and for a permission on one as previews name it. `id` is the app's own. */
  on?: { type: string; id: string };
}

/**
 * Takes a full name apart, or throws `invalid`.
 * @example parseName('bob@utsa.edu@UTSA'); // { kind: 'user', name: 'bob@utsa.edu', tenant: 'UTSA' }
 */
export function parseName(fullName: string): ParsedName {
  const resource = typeof fullName === 'string' ? resourceIn(fullName) : undefined;
  const id = resource && isTypeName(resource.type) ? idSpelt(resource.id) : undefined;
  const isPreviewed = id !== undefined && kindOf(fullName) === 'permission';
  const whole = wholeOf(readName(isPreviewed ? wholeOf(fullName) : fullName));
  const parsed = { kind: kindOf(whole) as NameKind, name: localOf(whole), tenant: tenantOf(whole) };
  return resource && id !== undefined ? { ...parsed, on: { type: resource.type, id } } : parsed;
}
