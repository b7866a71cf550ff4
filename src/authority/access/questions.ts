import { inOneStep } from '../../base/work';
import { readOptions, readWholeNumber } from '../../base/values';
import { holdersOf } from '../../policy/decisions/holders';
import { splitHoldingsOf } from '../../policy/decisions/holdings';
import type { Passed } from '../../policy/decisions/terms';
import { type NameKind, tenantOf } from '../../policy/facts/names';
import type { ShownCatalog } from '../../policy/shown/catalog';
import { explain, type Explanation } from '../../policy/shown/explanation';
import { type SplitPage, splitPage } from '../../policy/shown/names';
import { type Page, type PageOptions, readPageOptions } from '../../policy/shown/pages';
import { readSearch, type Search } from '../../policy/shown/search';
import { listTenantsOf } from '../../policy/shown/tenants';
import { type Access, accessFor, readPassed, readRoles } from './access';
import { Budget } from '../../engine/work/budget';
import { catalogOf } from '../catalog/catalog';
import type { Engine } from '../../engine/engine';
import { asText, type GrantedName, type PermissionName, type RoleName, type UserName } from '../name-types';

export interface CheckOptions<R extends string = string> extends Passed {
  /** Active roles: only a chain through one of them counts. */
  roles?: readonly RoleName<R>[];
  /** A revision to catch up to first, as a change in any process gave it. */
  atLeast?: number;
}

/** The operator's questions. Their answers name every tenant's names. */
export interface Questions {
  /**
   * Whether a user holds a permission. Unknown and malformed names are denied.
   * @example await authority.check('bob@UTSA', 'discount%AVIS');
   */
  check<U extends string, P extends string, R extends string>(
    user: UserName<U>,
    permission: PermissionName<P>,
    options?: CheckOptions<R>,
  ): Promise<boolean>;
  /** The grants and trusts that allow it, or what stands in the way. */
  explain<U extends string, P extends string>(
    user: UserName<U>,
    permission: PermissionName<P>,
    passed?: Passed,
  ): Promise<Explanation>;
  /** What a user may do, to be asked with no `await`. */
  accessOf<U extends string, R extends string>(
    user: UserName<U>,
    options?: Pick<CheckOptions<R>, 'roles' | 'context'>,
  ): Promise<Access>;
  permissionsOf<U extends string>(user: UserName<U>, page?: PageOptions): Promise<SplitPage>;
  /** The roles that a user is a member of or inherits. */
  rolesOf<U extends string>(user: UserName<U>, page?: PageOptions): Promise<SplitPage>;
  /** The users who hold a permission or a role, by any chain. With a `resource`, those who hold it for that one. */
  holdersOf<N extends string>(
    name: GrantedName<N>,
    options?: PageOptions & Pick<Passed, 'resource'>,
  ): Promise<SplitPage>;
  /** The tenants in which a user holds anything, as for a tenant switcher. */
  tenantsOf<U extends string>(user: UserName<U>, page?: Search): Promise<Page>;
  /** Whether there is such a user, role or permission. */
  exists(name: string): Promise<boolean>;
  /** The stored catalog, if there is one. */
  catalog(): Promise<ShownCatalog | undefined>;
}

const [ALLOWED, DENIED] = [Promise.resolve(true), Promise.resolve(false)];

export function questionsOn(engine: Engine): Questions {
  async function checkInFull(user: string, permission: string, options: unknown): Promise<boolean> {
    const given = readOptions(options, ['roles', 'atLeast', 'resource', 'context'], 'check');
    const [roles, passed, atLeast] = [
      readRoles(given.roles),
      readPassed(given),
      readWholeNumber(given.atLeast, 'atLeast'),
    ];
    if (atLeast !== undefined && engine.revision < atLeast) await engine.ready(atLeast);
    return engine.decide({ user, roles }, permission, passed);
  }

  /** An app asks these for its tenants, so each takes the turns of the tenant that it is about. */
  const about = (name: unknown): Budget => new Budget(tenantOf(asText(name)));

  const holdings =
    (kind: NameKind) =>
    async (given: unknown, options: unknown): Promise<SplitPage> => {
      const [user, page] = [asText(given), readPageOptions(options)];
      return engine.read(
        (view, moment) => splitPage(view, ['allHoldings', user], () => splitHoldingsOf(view, user, moment), kind, page),
        about(user),
      );
    };

  return {
    check(user, permission, options) {
      try {
        const isPlain = options === undefined && engine.isFresh;
        const answer = isPlain ? engine.lookUp(asText(user), asText(permission)) : undefined;
        if (answer !== undefined) return answer ? ALLOWED : DENIED;
      } catch (error) {
        // The app's own clock may throw.
        return Promise.reject(error);
      }
      return checkInFull(asText(user), asText(permission), options);
    },
    async explain(user, permission, options) {
      const passed = readPassed(readOptions(options, ['resource', 'context'], 'explain'));
      return engine.read(
        (view, moment) => explain(view, asText(user), asText(permission), moment, passed),
        about(permission),
      );
    },
    async accessOf(user, options) {
      const { roles, context } = readOptions(options, ['roles', 'context'], 'accessOf');
      const caller = { user: asText(user), ...(roles !== undefined && { roles: readRoles(roles) }) };
      await engine.ready();
      await engine.tenantPins.keep(caller, 'all');
      return accessFor(engine, caller, context);
    },
    permissionsOf: holdings('permission'),
    rolesOf: holdings('role'),
    async holdersOf(given, options) {
      const { resource, ...page } = readOptions(options, ['limit', 'after', 'resource'], 'a page');
      const passed = readPassed({ resource });
      // With the resource among its filters, a search is never given the list that was kept for another.
      const [name, search] = [asText(given), { ...readPageOptions(page), resource: passed.resource }];
      return engine.read(
        (view, moment) =>
          splitPage(view, ['allHolders', name], () => holdersOf(view, name, moment, { passed }), 'user', search),
        about(name),
      );
    },
    async tenantsOf(user, options) {
      const search = readSearch(options, 'tenantsOf');
      return engine.read((view, moment) => listTenantsOf(view, asText(user), search, moment), about(user));
    },
    exists: (name) => engine.read((view) => inOneStep(() => view.name(asText(name)) !== undefined), about(name)),
    catalog: () => catalogOf(engine),
  };
}
