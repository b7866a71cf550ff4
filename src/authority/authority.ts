import { CttmError } from '../base/errors';
import { holdersOf, holdingsOf } from '../policy/decisions/holdings';
import { LIMITS } from '../base/limits';
import type { Moment } from '../base/moment';
import { kindOf, type NameKind, readTenantName } from '../policy/facts/names';
import { type Page, pageOf, type PageOptions, readPageOptions } from '../policy/shown/pages';
import type { Context } from '../policy/rules/context';
import { createTenant, deleteTenant } from '../policy/rules/tenants';
import { setTrustTypes } from '../policy/rules/trusts';
import { explain, type Explanation } from '../policy/shown/explanation';
import { optional, readList, readOptions, readWholeNumber } from '../base/values';
import type { View } from '../policy/facts/view';
import { inOneStep, type Work } from '../base/work';
import { Engine } from './engine';
import type { AuthorityEvents } from './events';
import type { PermissionName, RoleName, UserName } from './name-types';
import { type AuthorityOptions, readSettings } from './options';
import type { ApplyPolicyOptions } from './policy-file';
import type { Applied } from './policy-file-reports';
import { AS_OPERATOR } from './requests';
import { type Committed, type Tenant, tenantHandle } from './tenant';
import { upgrade, type Upgraded } from './upgrade';

export interface CheckOptions<R extends string = string> {
  /** Active roles: only a chain through one of them counts. */
  roles?: readonly RoleName<R>[];
  /** A revision to catch up to first, as a change in any process gave it. */
  atLeast?: number;
}

/** The whole policy, as the operator uses it. Nothing here asks who is calling. */
export interface Authority {
  /** The handle also tells the `revision` that made the tenant. */
  createTenant(name: string): Promise<Tenant & Committed>;
  /** A handle that acts as a tenant. Whether it exists is found out at each call. */
  tenant(name: string): Tenant;
  deleteTenant(name: string): Promise<Committed>;
  /**
   * Whether a user holds a permission. Unknown and malformed names are denied.
   * @example await authority.check('bob@UTSA', 'discount%AVIS');
   */
  check<U extends string, P extends string, R extends string>(
    user: UserName<U>,
    permission: PermissionName<P>,
    options?: CheckOptions<R>,
  ): Promise<boolean>;
  /** The grants and trusts that allow it, or what stands in the way. It names every tenant's names. */
  explain<U extends string, P extends string>(user: UserName<U>, permission: PermissionName<P>): Promise<Explanation>;
  permissionsOf<U extends string>(user: UserName<U>, page?: PageOptions): Promise<Page>;
  /** The roles that a user is a member of or inherits. */
  rolesOf<U extends string>(user: UserName<U>, page?: PageOptions): Promise<Page>;
  holdersOf<P extends string>(permission: PermissionName<P>, page?: PageOptions): Promise<Page>;
  /**
   * Applies the text or bytes of a policy file, in YAML or JSON, all or nothing. Without `prune` it deletes nothing.
   * @example await authority.applyPolicy(await readFile('policy.yaml'), { fileName: 'policy.yaml' });
   */
  applyPolicy(content: string | Uint8Array, options?: ApplyPolicyOptions): Promise<Applied>;
  /** Moves a store of format 1 to format 2, for good. Processes of cttm 0.1 stop deciding, and cannot open it again. */
  upgrade(): Promise<Upgraded>;
  on<E extends keyof AuthorityEvents>(event: E, listener: (event: AuthorityEvents[E]) => unknown): Authority;
  off<E extends keyof AuthorityEvents>(event: E, listener: (event: AuthorityEvents[E]) => unknown): Authority;
  /** Finishes the changes under way, and closes what `openAuthority` opened. */
  close(): Promise<void>;
}

const engines = new WeakMap<object, Engine>();

export function engineOf(authority: Authority): Engine {
  const engine = engines.get(authority);
  if (!engine)
    throw new CttmError('invalid', 'The first argument must be an authority. Did you await openAuthority()?');
  return engine;
}

/** What is not text is no name, and is denied like any other. */
const asText = (name: unknown): string => (typeof name === 'string' ? name : '');

const [ALLOWED, DENIED] = [Promise.resolve(true), Promise.resolve(false)];

function authorityOn(engine: Engine): Authority {
  async function checkWhenReady(user: string, permission: string, options: unknown): Promise<boolean> {
    const given = readOptions(options, ['roles', 'atLeast'], 'check');
    const roles = optional(given.roles, (list) => readList(list, 'roles', LIMITS.activeRoles).map(asText));
    await engine.ready(readWholeNumber(given.atLeast, 'atLeast'));
    return engine.allows(user, permission, roles);
  }

  async function list(
    kind: NameKind,
    find: (view: View, name: string, moment: Moment) => Work<Set<string>>,
    name: unknown,
    options: unknown,
  ): Promise<Page> {
    const page = readPageOptions(options);
    return engine.read(function* (view, moment) {
      return yield* pageOf(
        yield* find(view, asText(name), moment),
        (each) => (kindOf(each) === kind ? each : undefined),
        page,
      );
    });
  }

  const authority: Authority = {
    async createTenant(name) {
      readTenantName(name);
      const plan = (context: Context): Work<void> => inOneStep(() => createTenant(context, name));
      const committed = await engine.commit({ ...AS_OPERATOR, action: 'createTenant', tenant: name, plan });
      return { ...tenantHandle(engine, name), ...committed };
    },
    tenant: (name) => tenantHandle(engine, name),
    deleteTenant: async (name) =>
      engine.commit({
        ...AS_OPERATOR,
        action: 'deleteTenant',
        tenant: readTenantName(name),
        plan: (context) => deleteTenant(context, name),
      }),
    check(user, permission, options) {
      if (options !== undefined || !engine.isFresh) return checkWhenReady(asText(user), asText(permission), options);
      try {
        return engine.allows(asText(user), asText(permission)) ? ALLOWED : DENIED;
      } catch (error) {
        // The app's own clock may throw.
        return Promise.reject(error);
      }
    },
    explain: (user, permission) =>
      engine.read((view, moment) => explain(view, asText(user), asText(permission), moment)),
    permissionsOf: (user, page) => list('permission', holdingsOf, user, page),
    rolesOf: (user, page) => list('role', holdingsOf, user, page),
    holdersOf: (permission, page) => list('user', holdersOf, permission, page),
    applyPolicy: async (content, options) => (await import('./policy-file')).applyPolicy(engine, content, options),
    upgrade: () => upgrade(engine),
    on: (event, listener) => (engine.events.on(event, listener), authority),
    off: (event, listener) => (engine.events.off(event, listener), authority),
    close: () => engine.close(),
  };
  engines.set(authority, engine);
  return authority;
}

/**
 * Opens the policy in a store, reads it into memory, and follows its changes.
 * @example const authority = await openAuthority({ store: './cttm-data' });
 */
export async function openAuthority(options?: AuthorityOptions): Promise<Authority> {
  const settings = readSettings(options);
  const engine = await Engine.open(settings);
  const { trustTypes } = settings;
  try {
    if (trustTypes) {
      await engine.commit({
        ...AS_OPERATOR,
        action: 'trustTypes',
        plan: (context) => inOneStep(() => setTrustTypes(context, trustTypes)),
      });
    }
  } catch (error) {
    await engine.close();
    throw error;
  }
  return authorityOn(engine);
}
