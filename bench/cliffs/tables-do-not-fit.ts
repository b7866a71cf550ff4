import { type Authority, type Change, openAuthority } from 'cttm';
import type { Cliff } from '../cliffs';
import { flat, type Question, shuffled } from '../questions';
import { awaited, cpuTimeOf, warmTimeOf } from '../race';
import { usedMb } from '../timing';
import { inGroups, permissionName, range, roleName, seeded, tenantName, userName } from '../workload';

// Every role inherits its tenant's role 0, which holds 700 permissions. So each table takes 8 kB.
const TENANTS = 100;
const PERMISSIONS = 700;
const ROLES_THAT_FIT = 5_000;

async function addTenant(authority: Authority, tenant: number, roles: number): Promise<void> {
  const create = (name: string): Change => ({ op: 'create', name });
  const grant = (what: string, to: string): Change => ({ op: 'grant', what, to });
  const base = roleName(tenant, 0);
  await (
    await authority.createTenant(tenantName(tenant))
  ).apply([
    create(base),
    create(permissionName(tenant, PERMISSIONS)),
    ...range(PERMISSIONS).flatMap((at) => [
      create(permissionName(tenant, at)),
      grant(permissionName(tenant, at), base),
    ]),
    ...range(roles).flatMap((at) => {
      const [role, user] = [roleName(tenant, at + 1), userName(tenant, at)];
      return [create(role), create(user), grant(base, role), grant(role, user)];
    }),
  ]);
}

export const cliff: Cliff = {
  when: 'tables would pass 128 MB',
  unit: 'roles, each with a table of 8 kB',
  sizes: [20_000, 200_000],
  async measure(roles) {
    const authority = await openAuthority();
    await inGroups(TENANTS, (tenant) => addTenant(authority, tenant, roles / TENANTS));
    const random = seeded(-6);
    const questions = shuffled(range(roles)).map((at): Question => {
      const [tenant, allowed] = [at % TENANTS, random(2) === 0];
      const permission = permissionName(tenant, allowed ? random(PERMISSIONS) : PERMISSIONS);
      return { user: flat(userName(tenant, Math.floor(at / TENANTS))), permission: flat(permission), allowed };
    });
    const beforeMb = usedMb();
    const pass = awaited(authority.check, questions);
    const [first, later] = [await cpuTimeOf(pass), await warmTimeOf(pass, 3)];
    // These came first, so they have tables.
    const warm = await warmTimeOf(awaited(authority.check, questions.slice(0, ROLES_THAT_FIT)));
    const addedMb = usedMb() - beforeMb;
    await authority.close();
    return {
      "each role's first check, ns": first,
      'a later check, ns': later,
      'times a warm check on 5,000 roles that have tables': later / warm,
      'MB that the checks add': addedMb,
    };
  },
};
