// The app that the guide describes. The catalog has five roles, each of which inherits the one before and adds 60
// permissions. People live in `accounts`, and each tenant has one of them in each role.
import type { Authority, CatalogDefinition, Change } from 'cttm';
import { flat, type Question, shuffled } from './questions';
import { inGroups, range, seeded, tenantName } from './workload';

export const CATALOG_ROLES = ['viewer', 'commenter', 'editor', 'manager', 'owner'];
const ADDED_BY_EACH = 60;
const ACTIONS = range(CATALOG_ROLES.length * ADDED_BY_EACH).map((at) => flat(`perm${at}`));

export const actionsOf = (rank: number): string[] => ACTIONS.slice(0, (rank + 1) * ADDED_BY_EACH);

/** Gives the name of a tenant's member of some rank. */
type Naming = (tenant: number, rank: number) => string;

const inAccounts: Naming = (tenant, rank) => `user${tenant * CATALOG_ROLES.length + rank}@accounts`;
export const atHome: Naming = (tenant, rank) => `user${rank}@${tenantName(tenant)}`;

export function catalogOf(version: number): CatalogDefinition {
  const roles = CATALOG_ROLES.map((role, rank) => {
    const inherits = [CATALOG_ROLES[rank - 1] ?? [], role === 'owner' ? 'tenant.admin' : []].flat();
    return [role, { inherits, permissions: actionsOf(rank).slice(-ADDED_BY_EACH) }];
  });
  return { version, permissions: ACTIONS, roles: Object.fromEntries(roles) };
}

export async function populateWithCatalog(authority: Authority, tenants: number, nameOf = inAccounts): Promise<void> {
  await authority.defineCatalog(catalogOf(1));
  const accounts = nameOf === inAccounts ? await authority.createTenant('accounts') : undefined;
  await inGroups(tenants, async (number) => {
    const tenant = await authority.createTenant(tenantName(number));
    const users = CATALOG_ROLES.map((_, rank) => nameOf(number, rank));
    await (accounts ?? tenant).apply(users.map((name): Change => ({ op: 'create', name })));
    await tenant.apply(
      users.map((to, rank): Change => ({ op: 'grant', what: `${CATALOG_ROLES[rank]}#${tenant.name}`, to })),
    );
  });
}

export interface CatalogQuestion extends Question {
  /** The two parts of the permission. */
  action: string;
  tenant: string;
  member: { tenant: string; rank: number };
}

/** One question for each user, half of them allowed. A denial is about another tenant one time in four, and always for an owner. */
export function catalogQuestions(tenants: number, nameOf = inAccounts): CatalogQuestion[] {
  const random = seeded(-5);
  const names = range(tenants).map((number) => flat(tenantName(number)));
  const places = shuffled(range(tenants).flatMap((number) => CATALOG_ROLES.map((_, rank) => ({ number, rank }))));
  return places.map(({ number, rank }) => {
    const held = actionsOf(rank).length;
    const allowed = random(2) === 0;
    const isElsewhere = !allowed && (held === ACTIONS.length || random(4) === 0);
    const action = ACTIONS[allowed || isElsewhere ? random(held) : held + random(ACTIONS.length - held)]!;
    // As if from a request, the user and the tenant are strings of their own. The action is a constant of the app.
    const tenant = flat(tenantName(isElsewhere ? (number + 1 + random(tenants - 1)) % tenants : number));
    const [user, permission] = [flat(nameOf(number, rank)), flat(`${action}%${tenant}`)];
    return { user, permission, allowed, action, tenant, member: { tenant: names[number]!, rank } };
  });
}
