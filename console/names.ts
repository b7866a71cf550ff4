export type Kind = 'user' | 'role' | 'permission';

const SIGILS = { user: '@', role: '#', permission: '%' } as const;
const KINDS: Record<string, Kind> = { '@': 'user', '#': 'role', '%': 'permission' };

interface Parts {
  local: string;
  kind: Kind;
  tenant: string;
}

/** Takes a full name apart at its last `@`, `#` or `%`. */
export function partsOf(name: string): Parts {
  const at = Math.max(...Object.keys(KINDS).map((sigil) => name.lastIndexOf(sigil)));
  return { local: name.slice(0, Math.max(at, 0)), kind: KINDS[name.charAt(at)] ?? 'user', tenant: name.slice(at + 1) };
}

export const kindOf = (name: string): Kind => partsOf(name).kind;
export const tenantOf = (name: string): string => partsOf(name).tenant;
export const fullName = (kind: Kind, local: string, tenant: string): string => local + SIGILS[kind] + tenant;
export const isReserved = (name: string): boolean => /^tenant\./i.test(name) && kindOf(name) !== 'user';
export const sameTenant = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();
