import { CttmError, quote } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { optional, readList, readOptions } from '../../base/values';
import type { Work } from '../../base/work';
import { toFilter } from '../../policy/conditions';
import { type Caller, credentialOf } from '../../policy/decisions/callers';
import { type Reach, reachAllowed, resourcesAllowed } from '../../policy/decisions/filter';
import { permissionsAt, permissionsOn, type Question } from '../../policy/decisions/holdings';
import type { Passed } from '../../policy/decisions/terms';
import type { View } from '../../policy/facts/view';
import { PreparedCaller } from '../../policy/graph/prepared-caller';
import type { Moment } from '../../base/moment';
import { ALL_TENANTS } from '../../engine/demand/tenant-pins';
import type { Engine } from '../../engine/engine';
import { asText, type ForAllTenants, type PermissionName, type ResourceTypeName } from '../name-types';
import { kindOf, readTypeName } from '../../policy/facts/names';
import { existingType } from '../../policy/facts/resource-types';
import { toObjectId } from './object-ids';

export interface AccessOptions {
  /** The thing that is to be used. Conditions read it, and a permission that is about a type reads it as that type. */
  resource?: unknown;
}

/**
 * What one user may do. It follows the policy as it changes. Its methods answer at once, so that no
 * forgotten `await` can allow, and they throw for what they cannot know at once.
 */
export interface Access {
  /** The user's full name as first written, which is what a condition reads as `user.name`. */
  user: string;
  /** @example if (access.has('edit%acme', { resource: doc })) showEditButton(); */
  has<P extends string>(permission: PermissionName<P>, options?: AccessOptions): boolean;
  /** Throws `forbidden` unless the user holds the permission. Express answers that with 403. */
  assert<P extends string>(permission: PermissionName<P>, options?: AccessOptions): void;
  /**
   * The full names of a tenant's permissions that `has` allows with no resource, in order. With a `type`, those
   * that are about it and that `has` allows for the `resource`.
   * @example access.permissions('acme', { type: 'doc', resource: doc });
   */
  permissions<T extends string>(tenant: string, about?: { type: ResourceTypeName<T>; resource: unknown }): string[];
  /**
   * A MongoDB query for exactly the documents that match `where` and that `has` would allow as `resource`.
   * Use it whole: spread into another query, it can be overwritten. A permission that is about a type may come
   * without a tenant, for all tenants.
   * @example await Doc.find(access.filter('edit%acme', { tenant: 'acme' }));
   */
  filter<P extends string>(
    permission: PermissionName<P> | ForAllTenants<P>,
    where?: object,
  ): ReturnType<typeof toFilter>;
  /**
   * What `filter` says, for any database. It lists no tenant in which nothing is allowed.
   * @example access.reach('doc.read'); // [{ tenant: 'acme', all: false, ids: { project: ['12'] }, conditional: false }]
   */
  reach<P extends string>(permission: PermissionName<P> | ForAllTenants<P>): Reach[];
  /**
   * @deprecated Use `has`: this gives a promise, which is truthy whatever the answer. Only on the
   * remote guard is it still needed, and there it must be awaited.
   */
  can<P extends string>(permission: PermissionName<P>, options?: AccessOptions): Promise<boolean>;
}

export function readRoles(roles: unknown): string[] | undefined {
  return optional(roles, (list) => readList(list, 'roles', LIMITS.activeRoles).map(asText));
}

/** A resource that was not awaited would make every condition on it fail, and nobody would know why. */
export function readPassed({ resource, context }: Passed): Passed {
  for (const [name, value] of [
    ['resource', resource],
    ['context', context],
  ] as const) {
    if (value === undefined || value === null) continue;
    if (typeof value !== 'object') throw new CttmError('invalid', `${name} must be an object, not ${quote(value)}.`);
    if (typeof (value as Partial<Promise<unknown>>).then === 'function') {
      throw new CttmError('invalid', `${name} is a promise or a query. Await it first.`);
    }
  }
  return { resource, context };
}

/** Reads the options of `has`, with no cost where they are right. */
export function withResource(options: AccessOptions | undefined, passed: Passed): Passed {
  if (options === undefined) return passed;
  const resource = options?.resource as Partial<Promise<unknown>> | undefined;
  const asked = { resource, context: passed.context };
  if (typeof resource !== 'object' || typeof resource?.then === 'function') {
    readOptions(options, ['resource'], 'has');
    return readPassed(asked);
  }
  for (const key in options) if (key !== 'resource') readOptions(options, ['resource'], 'has');
  return asked;
}

/** Anything but a plain object, such as an id or a Mongoose query, would be read as "every document". */
function readWhere(where: unknown): object | undefined {
  if (where === undefined) return undefined;
  if (typeof where === 'object' && where !== null) {
    const prototype: unknown = Object.getPrototypeOf(where);
    // Under Jest an object may have the Object.prototype of another realm.
    if (prototype === null || Object.getPrototypeOf(prototype) === null) return where;
  }
  throw new CttmError(
    'invalid',
    "The query for filter must be a plain object, such as { tenant: 'acme' } or { _id: id }. Of a Mongoose query, pass getFilter().",
  );
}

function lackOf(permission: unknown): CttmError {
  return new CttmError('forbidden', `This needs ${typeof permission === 'string' ? permission : 'a permission'}.`);
}

const subjectOf = (permission: unknown): string => (kindOf(asText(permission)) ? asText(permission) : ALL_TENANTS);

const NOTHING_PASSED: Passed = { resource: undefined, context: undefined };
const callers = new WeakMap<object, Caller>();

/** Who stands behind an `Access`, with the limits of their key or session. */
export function callerBehind(access: unknown): Caller | undefined {
  return callers.get(access as object);
}

/** Its methods are its own, so that they can be passed around. */
export function accessFor(engine: Engine, caller: Caller, context?: unknown): Access {
  const passed = context === undefined ? NOTHING_PASSED : readPassed({ context });
  const prepared = new PreparedCaller(caller);
  const user = engine.view.name(caller.user)?.name ?? caller.user;
  function asked<T>(about: string, none: T, ask: (view: View, moment: Moment, question: Question) => Work<T>): T {
    try {
      return engine.readNow(function* (view, moment) {
        const credential = credentialOf(view, caller, moment);
        return credential ? yield* ask(view, moment, { ...passed, ...credential }) : none;
      });
    } catch (error) {
      engine.tenantPins.requireStranger(error, caller, about);
      return none;
    }
  }
  const has: Access['has'] = (permission, options) => {
    try {
      return engine.decideNow(prepared, asText(permission), withResource(options, passed));
    } catch (error) {
      engine.tenantPins.requireStranger(error, caller, asText(permission));
      return false;
    }
  };

  const access: Access = {
    user,
    has,
    assert(permission, options) {
      if (!has(permission, options)) throw lackOf(permission);
    },
    permissions(tenant, about, list?: unknown) {
      if (typeof tenant !== 'string')
        throw new CttmError('invalid', "Give a tenant's name, such as req.access.tenant.");
      // `tenants.map(access.permissions)` passes an index and the list.
      if (about === undefined || Array.isArray(list)) {
        return asked(tenant, [], (view, moment, question) =>
          permissionsAt(view, user, tenant, moment, question),
        ).sort();
      }
      const given = readOptions(about, ['type', 'resource'], 'permissions');
      const [types, { resource }] = [[existingType(engine.view, readTypeName(given.type))], readPassed(given)];
      return asked(tenant, [], (view, moment, question) =>
        permissionsOn(view, user, tenant, types, moment, { ...question, resource }),
      ).sort();
    },
    filter(permission, given, list?: unknown) {
      // `permissions.map(access.filter)` passes an index and the list.
      const where = typeof given === 'number' && Array.isArray(list) ? undefined : readWhere(given);
      const allowed = asked(subjectOf(permission), false, (view, moment, question) =>
        resourcesAllowed(view, user, asText(permission), moment, question),
      );
      return toFilter(allowed, where, toObjectId);
    },
    reach: (permission) =>
      asked(subjectOf(permission), [], (view, moment, question) =>
        reachAllowed(view, user, asText(permission), moment, question),
      ),
    can: async (permission, options) => engine.decide(caller, asText(permission), withResource(options, passed)),
  };
  callers.set(access, caller);
  return access;
}
