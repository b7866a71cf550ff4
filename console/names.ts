import { idSpelt, spellId } from '../src/policy/facts/ids';
import { onResource, resourceIn } from '../src/policy/facts/names';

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

/** One thing in the app, by the app's own id. */
export interface Resource {
  type: string;
  id: string;
}

/** What a role or a permission is limited to. */
export function resourceOf(name: string): Resource | undefined {
  const ref = resourceIn(name);
  return ref && { type: ref.type, id: idSpelt(ref.id) ?? ref.id };
}

/** An empty id makes a name that the server refuses, and never the whole role. */
export function withResource(role: string, on: Resource | undefined): string {
  return on && !resourceOf(role) ? onResource(role, { type: on.type, id: spellId(on.id.trim()) }) : role;
}

/** A name without its tenant, such as "viewer" or "viewer on project 12". */
export function titleOf(name: string): string {
  const [{ local }, on] = [partsOf(name), resourceOf(name)];
  return on ? `${local.slice(0, local.indexOf('@'))} on ${on.type} ${on.id}` : local;
}

const ON_RESOURCE = /@([a-z][\w.-]*):([a-z\d._-]+)[#%](?=[a-z\d])/gi;

/** A name or a sentence, with "viewer on project 12 at acme" for each name on a resource. */
export function inWords(text: string): string {
  return text.replace(ON_RESOURCE, (_, type: string, id: string) => ` on ${type} ${idSpelt(id) ?? id} at `);
}
