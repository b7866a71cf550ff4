import type { Authority, Change } from 'cttm';

// Each tenant has 100 users with two roles each, 10 roles in a tree over one base role, 50
// permissions, and three partners whose base role one of its roles inherits.

export const USERS = 100;
export const ROLES = 10;
export const PERMISSIONS = 50;
const PARTNERS = 3;

/** A seeded source of whole numbers below a bound, so that every process sees the same workload. */
export function seeded(seed: number): (bound: number) => number {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

export const tenantName = (tenant: number): string => `t${tenant}`;
export const userName = (tenant: number, user: number): string => `user${user}@t${tenant}`;
export const roleName = (tenant: number, role: number): string => `role${role}#t${tenant}`;
export const permissionName = (tenant: number, permission: number): string => `perm${permission}%t${tenant}`;

export const range = (length: number): number[] => Array.from({ length }, (_, at) => at);

export interface Link {
  what: string;
  to: string;
}

export interface TenantPlan {
  name: string;
  names: string[];
  memberships: Link[];
  /** Role to role, within the tenant. */
  inheritances: Link[];
  assignments: Link[];
  /** A partner's base role to a role of this tenant. */
  crossings: (Link & { partner: string })[];
}

export function planOf(tenant: number, tenants: number): TenantPlan {
  const random = seeded(tenant);
  const partners = new Set<number>();
  while (partners.size < PARTNERS) partners.add((tenant + 1 + random(tenants - 1)) % tenants);
  const role = (number: number): string => roleName(tenant, number);
  return {
    name: tenantName(tenant),
    names: [
      ...range(USERS).map((user) => userName(tenant, user)),
      ...range(ROLES).map(role),
      ...range(PERMISSIONS).map((permission) => permissionName(tenant, permission)),
    ],
    memberships: range(USERS).flatMap((user) => {
      const first = random(ROLES);
      return [first, (first + 1 + random(ROLES - 1)) % ROLES].map((each) => ({
        what: role(each),
        to: userName(tenant, user),
      }));
    }),
    inheritances: range(ROLES - 1).map((at) => ({ what: role(at >> 1), to: role(at + 1) })),
    assignments: range(PERMISSIONS).map((at) => ({ what: permissionName(tenant, at), to: role(at % ROLES) })),
    crossings: [...partners].map((partner) => ({
      what: roleName(partner, 0),
      to: role(1 + random(ROLES - 1)),
      partner: tenantName(partner),
    })),
  };
}

export function linksOf(plan: TenantPlan): Link[] {
  return [...plan.memberships, ...plan.inheritances, ...plan.assignments, ...plan.crossings];
}

export async function inGroups(count: number, task: (at: number) => Promise<unknown>): Promise<void> {
  for (let first = 0; first < count; first += 200) {
    await Promise.all(range(Math.min(200, count - first)).map((at) => task(first + at)));
  }
}

/** Writes the workload through the library. It needs at least four tenants. */
export async function populate(authority: Authority, tenants: number): Promise<void> {
  const grant = ({ what, to }: Link): Change => ({ op: 'grant', what, to });
  await inGroups(tenants, async (tenant) => {
    const { name, names, memberships, inheritances, assignments } = planOf(tenant, tenants);
    const creations = names.map((each): Change => ({ op: 'create', name: each }));
    await (
      await authority.createTenant(name)
    ).apply([...creations, ...[...memberships, ...inheritances, ...assignments].map(grant)]);
  });
  await inGroups(tenants, async (tenant) => {
    const { name, crossings } = planOf(tenant, tenants);
    await Promise.all(
      crossings.map(({ partner, what }) => authority.tenant(partner).trust(name, 'gamma', { scope: [what] })),
    );
    await authority.tenant(name).apply(crossings.map(grant));
  });
}
