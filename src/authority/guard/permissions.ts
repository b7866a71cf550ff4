import { CttmError } from '../../base/errors';
import { isTenantName, readName, sameName, stemOf, tenantOf } from '../../policy/facts/names';
import { readList } from '../../base/values';
import { andThen, type Eventually } from '../../base/steps';
import type { GuardedRequest } from './visit';

const MOST_PERMISSIONS = 100;
const WITH_PARAMETER = /^(.*%):([A-Za-z_$][\w$]*)$/s;

/** No name is empty, so this is always denied. */
const NO_PERMISSION = '';

type Vet = (permission: string, isForAnyTenant: boolean) => void;

export interface Compiled {
  nameFor(req: GuardedRequest): Eventually<string>;
  /** Its name, if that is the same for every request. */
  fixed?: string;
  /** Its name up to the tenant, unless a function gives it. */
  stem?: string;
  /** The route parameter that names its tenant. */
  parameter?: string;
}

function compile(permission: unknown, vet: Vet): Compiled {
  if (typeof permission === 'function') {
    return {
      nameFor: (req) => andThen(permission(req), (name: unknown) => (typeof name === 'string' ? name : NO_PERMISSION)),
    };
  }
  const [, start, parameter] = (typeof permission === 'string' && WITH_PARAMETER.exec(permission)) || [];
  if (start === undefined || parameter === undefined) {
    const name = readName(permission, ['permission']);
    vet(name, false);
    return { fixed: name, stem: stemOf(name), nameFor: () => name };
  }
  vet(readName(`${start}tenant`, ['permission']), true);
  return {
    stem: start,
    parameter,
    nameFor(req) {
      const tenant: unknown = req.params[parameter];
      if (tenant === undefined) {
        throw new Error(
          `The guard needs the route parameter :${parameter}, and this route has none. In a nested router, set mergeParams.`,
        );
      }
      // Anything else in the parameter could turn the name into another permission's.
      return isTenantName(tenant) ? start + tenant : NO_PERMISSION;
    },
  };
}

/** Checks a route's permissions when it is set up, and gives the function that names each for a request. */
export function compilePermissions(permissions: unknown[], vet: Vet): Compiled[] {
  if (permissions.length === 0)
    throw new CttmError('invalid', "A guard needs at least one permission, such as 'discount%AVIS'.");
  return readList(permissions, "A guard's permissions", MOST_PERMISSIONS).map((each) => compile(each, vet));
}

/** The requests whose tenant a parameter has named. In a nested router a later guard does not see that parameter. */
const namedByRoute = new WeakSet<GuardedRequest>();

/** The tenant that a route's parameter names, or else the one that owns all its permissions, or else an earlier guard's. */
export function tenantOfRoute(req: GuardedRequest, compiled: Compiled[], permissions: string[]): string | undefined {
  const parameter: unknown = req.params?.[compiled.find((each) => each.parameter)?.parameter ?? 'tenant'];
  if (typeof parameter === 'string') {
    namedByRoute.add(req);
    return parameter;
  }
  if (namedByRoute.has(req)) return req.access?.tenant;
  const [first, ...others] = permissions.map(tenantOf);
  return first && others.every((tenant) => sameName(tenant, first)) ? first : req.access?.tenant;
}
