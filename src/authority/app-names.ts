import { createHash } from 'node:crypto';
import { CttmError, quote } from '../base/errors';
import { LIMITS } from '../base/limits';
import { kindOf, localOf, type NameKind, readName, tenantOf } from '../policy/facts/names';

/** An app's own id for a user or a tenant. */
export type Id = string | number | bigint | { toHexString(): string };

function textOf(id: unknown): string {
  if (typeof id === 'string' && id !== '') return id;
  if (typeof id === 'bigint' || Number.isSafeInteger(id)) return String(id);
  const { toHexString } = (id ?? {}) as { toHexString?: unknown };
  if (typeof toHexString === 'function') return textOf(toHexString.call(id));
  throw new CttmError(
    'invalid',
    `${quote(id)} is no id. Give a text that is not empty, a whole number or an ObjectId.`,
  );
}

// After "_" comes a letter for a capital, 0 or 1 for a character's code, 2 for nothing, and 3 for a digest.
function escaped(character: string): string {
  if (/[A-Z]/.test(character)) return `_${character.toLowerCase()}`;
  const code = character.charCodeAt(0);
  return code < 0x100 ? `_0${code.toString(16).padStart(2, '0')}` : `_1${code.toString(16).padStart(4, '0')}`;
}

/**
 * Makes any id into a name that is valid for a tenant, and before the sigil for a user, role or permission.
 * Names ignore case, and still two ids never get one name. An id of small letters, digits, "." and "-" stays as it is.
 * @example `${safeName('aB3x')}@acme` // 'a_b3x@acme', while 'Ab3X' gives '0_2_ab3_x@acme'
 */
export function safeName(id: Id): string {
  const plain = textOf(id).replace(/[^a-z0-9.-]/g, escaped);
  const name = /^(?!tenant\.)[a-z0-9]/.test(plain) ? plain : `0_2${plain}`;
  if (name.length <= LIMITS.tenantName) return name;
  return `0_3${createHash('sha256').update(name).digest('hex').slice(0, 48)}`;
}

export interface ParsedName {
  kind: NameKind;
  /** Without the tenant. */
  name: string;
  tenant: string;
}

/**
 * Takes a full name apart, or throws `invalid`.
 * @example parseName('bob@utsa.edu@UTSA'); // { kind: 'user', name: 'bob@utsa.edu', tenant: 'UTSA' }
 */
export function parseName(fullName: string): ParsedName {
  return { kind: kindOf(readName(fullName)) as NameKind, name: localOf(fullName), tenant: tenantOf(fullName) };
}
