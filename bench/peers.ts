import { createRequire } from 'node:module';
import { join } from 'node:path';
import { isPermission, type Quiz } from './questions';
import type { Check } from './timing';
import { type Link, linksOf, planOf } from './workload';

/** The peers are installed apart, in bench/peers, so they come without types. */
export const requirePeer = createRequire(join(__dirname, 'peers/package.json'));

/** CASL's. */
export interface Ability {
  can(action: string, subject: unknown): boolean;
}

function* allLinks(tenants: number): Iterable<Link> {
  for (let tenant = 0; tenant < tenants; tenant++) yield* linksOf(planOf(tenant, tenants));
}

/** A ready answer for each user asked about: as fast as a check can be. */
export function floor({ holdings }: Quiz): Check {
  const sets = new Map([...holdings].map(([user, held]) => [user, new Set(held.filter(isPermission))]));
  return async (user, permission) => sets.get(user)!.has(permission);
}

function casl({ holdings }: Quiz): Check {
  const { createMongoAbility } = requirePeer('@casl/ability');
  const abilities = new Map(
    [...holdings].map(([user, held]) => [
      user,
      createMongoAbility([{ action: held.filter(isPermission), subject: 'all' }]),
    ]),
  );
  return async (user, permission) => abilities.get(user).can(permission, 'all');
}

async function casbin(tenants: number, matcher: string, isLink: (link: Link) => boolean): Promise<Check> {
  const { newEnforcer, newModelFromString } = requirePeer('casbin');
  const sections = [
    '[request_definition]',
    'r = sub, obj',
    '[policy_definition]',
    'p = sub, obj',
    '[role_definition]',
    'g = _, _',
  ];
  const model = newModelFromString(
    [...sections, '[policy_effect]', 'e = some(where (p.eft == allow))', '[matchers]', `m = ${matcher}`].join('\n'),
  );
  const enforcer = await newEnforcer(model);
  await enforcer.buildRoleLinks();
  // Straight into the model, since addPolicy searches the whole list for a duplicate each time.
  for (const link of allLinks(tenants)) {
    if (isLink(link)) await enforcer.getRoleManager().addLink(link.to, link.what);
    else model.model.get('p').get('p').policy.push([link.to, link.what]);
  }
  return async (user, permission) => enforcer.enforceSync(user, permission);
}

/** Each question carries just two entities: the user with all of its roles, and the permission with the role that has it. */
function cedar({ holdings }: Quiz, tenants: number): Check {
  const { preparsePolicySet, statefulIsAuthorized } = requirePeer('@cedar-policy/cedar-wasm/nodejs');
  preparsePolicySet('roles', {
    staticPolicies: 'permit (principal, action, resource) when { principal in resource.role };',
  });
  const role = (id: string): object => ({ type: 'Role', id });
  const entities = new Map<string, { uid: object; attrs: object; parents: object[] }>();
  for (const [id, held] of holdings) {
    entities.set(id, {
      uid: { type: 'User', id },
      attrs: {},
      parents: held.filter((name) => !isPermission(name)).map(role),
    });
  }
  for (const { what: id, to } of allLinks(tenants)) {
    if (isPermission(id))
      entities.set(id, { uid: { type: 'Permission', id }, attrs: { role: { __entity: role(to) } }, parents: [] });
  }
  const fixed = { action: { type: 'Action', id: 'use' }, context: {}, preparsedPolicySetId: 'roles' };
  return async (user, permission) => {
    const [principal, resource] = [entities.get(user)!, entities.get(permission)!];
    const answer = statefulIsAuthorized({
      ...fixed,
      principal: principal.uid,
      resource: resource.uid,
      entities: [principal, resource],
    });
    return answer.response.decision === 'allow';
  };
}

export const PEERS: Record<string, (quiz: Quiz, tenants: number) => Check | Promise<Check>> = {
  'CASL, an ability prebuilt for each user': casl,
  'casbin, everything as role links': (_, tenants) => casbin(tenants, 'g(r.sub, r.obj)', () => true),
  'Cedar (wasm), entities prebuilt': cedar,
  'casbin, its usual RBAC model': (_, tenants) =>
    casbin(tenants, 'r.obj == p.obj && g(r.sub, p.sub)', (link) => !isPermission(link.what)),
};
