import { fold } from '../../base/case-folding';
import { CttmError, quote } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { idSpelt, spellId } from './ids';

export const NAME_KINDS = ['user', 'role', 'permission'] as const;
export type NameKind = (typeof NAME_KINDS)[number];

export const SIGILS = { user: '@', role: '#', permission: '%' } as const;
const KINDS: Record<string, NameKind> = { '@': 'user', '#': 'role', '%': 'permission' };

export const ADMIN_ROLE = 'tenant.admin';
/** Its members are the users whose home the tenant is. */
const EVERYONE_ROLE = 'tenant.everyone';
export const ADMIN_PERMISSIONS = ['tenant.read', 'tenant.manage', 'tenant.check'] as const;
export type AdminPermission = (typeof ADMIN_PERMISSIONS)[number];

/** The reserved names that every tenant has, up to the tenant. */
export const BUILT_IN_STEMS = [`${ADMIN_ROLE}#`, `${EVERYONE_ROLE}#`, ...ADMIN_PERMISSIONS.map((each) => `${each}%`)];

/** No valid full name has more UTF-16 units than this. */
export const LONGEST_NAME = 2 * LIMITS.name + 1 + LIMITS.tenantName;

const TENANT = new RegExp(`^[A-Za-z0-9][A-Za-z0-9._-]{0,${LIMITS.tenantName - 1}}$`);
const TYPE = new RegExp(`^[A-Za-z][A-Za-z0-9._-]{0,${LIMITS.tenantName - 1}}$`);

export { fold };

export function sameName(a: string, b: string): boolean {
  return a === b || (a.length === b.length && fold(a) === fold(b));
}

function sigilAt(name: string): number {
  let at = name.length - 1;
  for (; at >= 0; at--) {
    const code = name.charCodeAt(at);
    if (code === 0x40 || code === 0x23 || code === 0x25) break;
  }
  return at;
}

/** The kind that a name's last sigil gives; none for a tenant's name. */
export function kindOf(name: string): NameKind | undefined {
  const at = sigilAt(name);
  return at < 0 ? undefined : KINDS[name.charAt(at)];
}

/** The tenant that owns a name. A tenant owns itself. */
export function tenantOf(name: string): string {
  return name.slice(sigilAt(name) + 1);
}

/** A name without its sigil and tenant. */
export function localOf(name: string): string {
  return name.slice(0, sigilAt(name));
}

/** A name up to its tenant, such as `editor#`. */
export function stemOf(name: string): string {
  return name.slice(0, sigilAt(name) + 1);
}

export function fullName(kind: NameKind, local: string, tenant: string): string {
  return local + SIGILS[kind] + tenant;
}

/** One resource. Its `id` is spelt as in a name. */
export interface ResourceRef {
  type: string;
  id: string;
}

/** Whether a name has the form of `viewer@project:12#acme`. Previews name a permission on a resource likewise. */
export function isOnResource(name: string): boolean {
  const at = name.indexOf('@');
  return at >= 0 && at < sigilAt(name) && kindOf(name) !== 'user';
}

export function onResource(whole: string, { type, id }: ResourceRef): string {
  const at = sigilAt(whole);
  return `${whole.slice(0, at)}@${type}:${id}${whole.slice(at)}`;
}

/** A name without its resource, if it has one. */
export function wholeOf(name: string): string {
  return isOnResource(name) ? name.slice(0, name.indexOf('@')) + name.slice(sigilAt(name)) : name;
}

export function resourceIn(name: string): ResourceRef | undefined {
  if (!isOnResource(name)) return undefined;
  const written = name.slice(name.indexOf('@') + 1, sigilAt(name));
  const colon = written.indexOf(':');
  return colon < 0 ? { type: written, id: '' } : { type: written.slice(0, colon), id: written.slice(colon + 1) };
}

export function isTypeName(value: unknown): value is string {
  return typeof value === 'string' && TYPE.test(value);
}

export function readTypeName(value: unknown): string {
  if (isTypeName(value)) return value;
  throw new CttmError(
    'invalid',
    `${quote(value)} cannot name a resource type. Use 1 to ${LIMITS.tenantName} ASCII letters, digits, ".", "_" or "-", and start with a letter.`,
  );
}

export function isReserved(name: string): boolean {
  return /^tenant\./i.test(name) && kindOf(name) !== 'user';
}

export function everyoneAt(tenant: string): string {
  return `${EVERYONE_ROLE}#${tenant}`;
}

export function isEveryone(name: string): boolean {
  return /^tenant\.everyone#[^@#%]*$/i.test(name);
}

export function isTenantName(value: unknown): value is string {
  return typeof value === 'string' && TENANT.test(value);
}

export function readTenantName(value: unknown): string {
  if (isTenantName(value)) return value;
  throw new CttmError(
    'invalid',
    `${quote(value)} is not a tenant's name. Use 1 to ${LIMITS.tenantName} ASCII letters, digits, ".", "_" or "-", and start with a letter or digit.`,
  );
}

/** What keeps a name of that form from being a role on a resource, besides a fault in the role's own name. */
export function faultOnResource(name: string): string | undefined {
  const { type, id } = resourceIn(name) as ResourceRef;
  if (!isTypeName(type) || id === '') {
    return `Only a user's name may hold "@", "#" or "%". Write a role on a resource as role@type:id#tenant.`;
  }
  if (name.length > LONGEST_NAME) return `With its resource, a role's name has at most ${LONGEST_NAME} characters.`;
  if (idSpelt(id) === undefined) {
    return `Its id is not written as roleOn writes ids. Make the name with roleOn, which gives ${quote(spellId(id))} for ${quote(id)}.`;
  }
  return isReserved(name) ? 'A reserved role cannot be held on a resource.' : undefined;
}

function faultIn(name: string, kind: NameKind): string | undefined {
  if (kind === 'role' && isOnResource(name)) return faultOnResource(name) ?? faultIn(wholeOf(name), kind);
  const local = localOf(name);
  if (!isTenantName(tenantOf(name))) return `What follows the last "${SIGILS[kind]}" must be a tenant's name.`;
  if (local === '' || name.length > LONGEST_NAME || (local.length > LIMITS.name && [...local].length > LIMITS.name)) {
    return `Use 1 to ${LIMITS.name} characters before the "${SIGILS[kind]}".`;
  }
  // Half of a surrogate pair does not survive UTF-8, where two such names would become one.
  if (/[\p{Cc}\p{Cs}]/u.test(local)) return 'Remove its control or broken characters.';
  if (local !== local.trim()) return 'Remove the space at its start or end.';
  if (kind !== 'user' && sigilAt(local) >= 0) return `Only a user's name may hold "@", "#" or "%".`;
  return undefined;
}

/** Returns the value if it is a well-formed full name of one of the kinds, or else refuses it. */
export function readName(value: unknown, kinds: readonly NameKind[] = NAME_KINDS): string {
  const kind = typeof value === 'string' ? kindOf(value) : undefined;
  const fault =
    typeof value === 'string' && kind && kinds.includes(kind)
      ? faultIn(value, kind)
      : `Write ${kinds.map((each) => `a ${each} as ${fullName(each, 'name', 'tenant')}`).join(', or ')}.`;
  if (fault) throw new CttmError('invalid', `${quote(value)} is not a ${kinds.join(' or ')} name. ${fault}`);
  return value as string;
}
