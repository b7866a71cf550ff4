import { CttmError, quote } from '../../base/errors';
import { readList } from '../../base/values';
import { inOneStep } from '../../base/work';
import type { Caller } from '../../policy/decisions/callers';
import { isName, nameAt } from '../../policy/decisions/resources';
import { catalogRolesAt, checksAtOneOf, ownsToken, tenantsWithRoles } from '../../policy/decisions/tokens';
import { fold, isReserved, sameName, tenantOf } from '../../policy/facts/names';
import type { Budget } from '../../engine/work/budget';
import type { Engine } from '../../engine/engine';
import { budgetFor } from '../../engine/requests';
import { Warnings } from '../warnings';
import type { Token } from './tokens';

// What Keystone's API, and the headers that are modelled on it, ask of the policy.

const MOST_ROLES = 100;
/** OpenStack's default rules give these power over the whole cloud, and ignore their case. */
const CLOUD_WIDE = ['admin', 'service'];
/** One service does the same for each of these, unless it is set otherwise. */
const CLOUD_WIDE_IN = new Map([
  ['reselleradmin', 'Swift'],
  ['advsvc', 'Neutron'],
]);
const cloudWideRoles = new Warnings('CTTM_CLOUD_WIDE_ROLE');

function warnIfCloudWide(role: string): void {
  const service = CLOUD_WIDE_IN.get(fold(role));
  if (!service) return;
  cloudWideRoles.give(
    `The role ${role} is sent to services. Every tenant chooses its members, and by default ${service} gives them power over every project. Take it off the list, unless ${service} is set otherwise.`,
  );
}

function readRole(role: unknown, option: string): string {
  // Roles travel joined by commas, in a header.
  if (typeof role !== 'string' || !/^\w[\w.:-]{0,63}$/.test(role) || isReserved(`${role}#`)) {
    throw new CttmError(
      'invalid',
      `${option} must list roles of the catalog, such as member, each of up to 64 ASCII letters, digits, "_", ".", ":" or "-", and not ${quote(role)}.`,
    );
  }
  if (!CLOUD_WIDE.includes(fold(role))) return role;
  throw new CttmError(
    'invalid',
    `${option} cannot hold ${role}. Every tenant chooses its members, and OpenStack would give them the whole cloud.`,
  );
}

/** The catalog roles that may be told to services. */
export function readKeystoneRoles(value: unknown, option: string): string[] {
  const roles = readList(value, option, MOST_ROLES).map((role) => readRole(role, option));
  if (roles.length === 0) throw new CttmError('invalid', `${option} must list at least one role, such as member.`);
  roles.forEach(warnIfCloudWide);
  return [...new Map(roles.map((role) => [fold(role), role])).values()];
}

export function readRegion(value: unknown, option: string): string {
  if (typeof value === 'string' && /^[^\p{C}]{1,255}$/u.test(value) && value === value.trim()) return value;
  throw new CttmError(
    'invalid',
    `${option} must be a region's name, such as RegionOne, of up to 255 characters with no space at either end, and not ${quote(value)}.`,
  );
}

/** Keystone's id for a user is its name within the domain, and ours is its full name. If it fits two users, it is neither's. */
export async function userWithId(
  engine: Engine,
  id: unknown,
  domain: unknown,
  budget: Budget,
): Promise<string | undefined> {
  const within = nameAt('user', id, domain);
  if (within === undefined || !isName(id, 'user') || !sameName(tenantOf(id), tenantOf(within))) return within;
  const users = await engine.read((view) => inOneStep(() => [within, id].filter((name) => view.name(name))), budget);
  return users.length === 1 ? users[0] : undefined;
}

export function rolesAt(engine: Engine, caller: Caller, tenant: string, listed: string[]): Promise<string[]> {
  return engine.read(
    (view, moment) => catalogRolesAt(view, caller, tenant, listed, moment),
    budgetFor({ caller }, tenant),
  );
}

export function projectsOf(engine: Engine, caller: Caller, listed: string[]): Promise<string[]> {
  return engine.read(
    (view, moment) => tenantsWithRoles(view, caller, listed, moment),
    budgetFor({ caller }, undefined),
  );
}

/**
 * Whether an asker may validate a token, or with `orOwn` revoke it. A service that is shown another project's token
 * is told that there is none, as it must be to turn that user away. An asker that is no service is refused.
 */
export function mayInspect(
  engine: Engine,
  asker: Caller | 'operator',
  { holder }: Token,
  { serviceTenant, orOwn }: { serviceTenant?: string; orOwn?: boolean },
): Promise<boolean> {
  const tenants = [holder.token.tenant, serviceTenant ?? []].flat();
  return engine.read(
    function* (view, moment) {
      if (asker === 'operator' || (yield* checksAtOneOf(view, asker, tenants, moment))) return true;
      if (orOwn && ownsToken(view, asker, holder, moment)) return true;
      if (yield* checksAtOneOf(view, asker, [tenantOf(asker.user)], moment)) return false;
      throw new CttmError(
        'forbidden',
        "This needs a key with tenant.check at the token's project, or at the tenant for services. A token never has that.",
      );
    },
    budgetFor({ caller: asker }, undefined),
  );
}
