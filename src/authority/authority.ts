import { readOptions } from '../base/values';
import { inOneStep } from '../base/work';
import { setTrustTypes } from '../policy/rules/trusts';
import type { Page } from '../policy/shown/pages';
import type { Preview } from '../policy/shown/preview';
import type { Search } from '../policy/shown/search';
import { putBehind } from './engine-of';
import { defineCatalog } from './catalog/authority-operations';
import { Engine } from '../engine/engine';
import type { AuthorityEvents } from '../base/events';
import { everywhere, type EverywhereOptions } from './upkeep/everywhere';
import { acceptInvitation } from './invitations/authority-operations';
import type { CheckedCatalog } from './name-types';
import { type AuthorityOptions, readSettings } from './options';
import type { ApplyPolicyOptions, ExportOptions } from './files/policy-file';
import type { Applied } from './files/policy-file-reports';
import { type Questions, questionsOn } from './access/questions';
import { AS_OPERATOR, type Committed } from '../engine/requests';
import { heedingStrayOptions, heedStray } from './operations/stray-options';
import { ActingTenant, readCallOptions, type TenantOptions } from './operations/acting';
import { perform } from './operations/declare';
import { type Methods, methodsOf } from './operations/methods';
import { type Tenant, tenantHandle } from './tenant/handle';
import { createTenant, tenants } from './tenants/authority-operations';
import { upgrade, type UpgradeOptions } from './upkeep/upgrade';
import { archiveLog, type ArchiveOptions, type LogArchived } from './upkeep/archive-log';
import type { UpkeepOptions } from './upkeep/cut-off';
import { type GrantsRemoved, removeExpired } from './upkeep/expired-grants';

export interface CreateTenantOptions extends Pick<TenantOptions, 'as'> {
  /** Becomes a member of `tenant.admin`, and is created if it is one of the new tenant's own users. */
  admin?: string;
  /** In place of `tenant.admin`: a role of the catalog that inherits it, such as `'owner'`. */
  adminRole?: string;
}

const declared = {
  defineCatalog,
  /** Makes a user a member of the invitation's role. A token works once. */
  acceptInvitation,
};
const addMethods = methodsOf(declared);
type Declared = Methods<typeof declared, Committed>;

/** The whole policy, as the operator uses it. Nothing here asks who is calling, unless it is given `as`. */
export interface Authority extends Questions, Omit<Declared, 'defineCatalog'> {
  /**
   * States the permissions and roles that every tenant has. It can run at every start.
   * @example await authority.defineCatalog({ permissions: ['read'], roles: { viewer: { permissions: ['read'] } } });
   */
  defineCatalog<Permission extends string, Type extends string>(
    catalog: CheckedCatalog<Permission, Type>,
    options?: Parameters<Declared['defineCatalog']>[1],
  ): ReturnType<Declared['defineCatalog']>;
  /** The handle also tells the `revision` that made the tenant. With `as`, that user becomes its admin. */
  createTenant(name: string, options?: CreateTenantOptions): Promise<Tenant & Committed>;
  /**
   * A handle that acts as a tenant. Whether it exists is found out at each call.
   * @example await authority.tenant('UTSA', { as: req.access }).grant('student#UTSA', { to: 'bob@UTSA' });
   */
  tenant(name: string, options: TenantOptions & { dryRun: true }): Tenant<Preview>;
  tenant(name: string, options?: TenantOptions & { dryRun?: false }): Tenant;
  tenant(name: string, options?: TenantOptions): Tenant<Committed | Preview>;
  /** All tenants, or with `as` those that the user may read. */
  tenants(page?: Search & Pick<TenantOptions, 'as'>): Promise<Page>;
  deleteTenant(name: string): Promise<Committed>;
  /**
   * Applies the text or bytes of a policy file, in YAML or JSON, all or nothing. Without `prune` it deletes nothing.
   * @example await authority.applyPolicy(await readFile('policy.yaml'), { fileName: 'policy.yaml' });
   */
  applyPolicy(content: string | Uint8Array, options?: ApplyPolicyOptions): Promise<Applied>;
  /** The whole policy, as the text of a policy file. It holds no secret. */
  exportPolicy(options?: ExportOptions): Promise<string>;
  /**
   * Resolves when no process can still decide on an earlier revision.
   * @example await authority.everywhere((await utsa.remove('bob@UTSA')).revision);
   */
  everywhere(revision: number, options?: EverywhereOptions): Promise<void>;
  /** Removes the grants that expired before a time, in every tenant. No decision changes. */
  removeExpiredGrants(options: UpkeepOptions): Promise<GrantsRemoved>;
  /**
   * Moves the log before a time to a file, and stores a snapshot in its place. The audit trail then starts there.
   * @example await authority.archiveLog({ before: '2026-01-01T00:00:00Z', file: 'log-2025.jsonl' });
   */
  archiveLog(options: ArchiveOptions): Promise<LogArchived>;
  /** Moves a store of format 1 to format 2, for good. Processes of cttm 0.1 stop deciding, and cannot open it again. */
  upgrade(options?: UpgradeOptions): Promise<Committed>;
  on<E extends keyof AuthorityEvents>(event: E, listener: (event: AuthorityEvents[E]) => unknown): Authority;
  off<E extends keyof AuthorityEvents>(event: E, listener: (event: AuthorityEvents[E]) => unknown): Authority;
  /** Finishes the changes under way, and closes what `openAuthority` opened. */
  close(): Promise<void>;
}

function authorityOn(engine: Engine): Authority {
  const tenant = ((name: string, options: unknown, stray?: unknown) => {
    heedStray('tenant', stray);
    return tenantHandle(engine, name, readCallOptions(engine, options, 'tenant'));
  }) as Authority['tenant'];

  const calls: Omit<Authority, keyof Questions | keyof typeof declared | 'tenant' | 'on' | 'off' | 'close'> = {
    async createTenant(name, given) {
      const { admin, adminRole, ...who } = readOptions(given, ['admin', 'adminRole', 'as'], 'createTenant');
      const options = readCallOptions(engine, who, 'createTenant');
      const acting = new ActingTenant(engine, name, options);
      const committed = await perform('createTenant', createTenant, acting, { name, admin, adminRole });
      return Object.assign(tenantHandle(engine, name, options), committed) as Tenant & Committed;
    },
    async tenants(given) {
      const { limit, after, q, ...who } = readOptions(given, ['limit', 'after', 'q', 'as'], 'tenants');
      const acting = new ActingTenant(engine, '', readCallOptions(engine, who, 'tenants'));
      return perform('tenants', tenants, acting, { limit, after, q });
    },
    deleteTenant: (name) => tenant(name).delete(),
    applyPolicy: async (content, options) =>
      (await import('./files/policy-file')).applyPolicy(engine, content, options),
    exportPolicy: async (options) => (await import('./files/policy-file')).exportWhole(engine, options),
    everywhere: (revision, options) => everywhere(engine, revision, options),
    removeExpiredGrants: (options) => removeExpired(engine, options),
    archiveLog: (options) => archiveLog(engine, options),
    upgrade: (options) => upgrade(engine, options),
  };
  const authority: Authority = {
    ...questionsOn(engine),
    ...(addMethods({}, new ActingTenant(engine, '', AS_OPERATOR)) as Pick<Authority, keyof Declared>),
    ...heedingStrayOptions(calls),
    tenant,
    on: (event, listener) => {
      engine.events.on(event, listener);
      return authority;
    },
    off: (event, listener) => {
      engine.events.off(event, listener);
      return authority;
    },
    close: () => engine.close(),
  };
  putBehind(authority, engine);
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
