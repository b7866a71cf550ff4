import type { Preview } from '../../policy/shown/preview';
import type { Engine } from '../../engine/engine';
import type { ExportOptions, PartOptions } from '../files/policy-file';
import type { Committed } from '../../engine/requests';
import { heedingStrayOptions } from '../stray-options';
import { Agent, type Manner } from './acting';
import { type TenantChanges, tenantChanges } from './changes';
import { type TenantReads, tenantReads } from './reads';
import { type TenantRecords, tenantRecords } from './records';
import { type TenantScim, tenantScim } from './scim';
import { type TenantSignIn, tenantSignIn } from './sign-in';
import { type TenantTables, tenantTables } from './tables';

/** Acts as one tenant. It can do and read all that the admin API can. */
export interface Tenant<Result = Committed>
  extends
    TenantChanges<Result>,
    TenantTables<Result>,
    TenantRecords<Result>,
    TenantReads,
    TenantSignIn<Result>,
    TenantScim<Result> {
  readonly name: string;
  /** The tenant's own part of the policy, as the text of a policy file. It holds no secret. */
  exportPolicy(options?: ExportOptions): Promise<string>;
  /** Makes the tenant's own part what a policy file states, all or nothing. */
  applyPolicy(content: string | Uint8Array, options?: PartOptions): Promise<Result>;
}

export function tenantHandle(engine: Engine, name: string, manner: Manner): Tenant<Committed | Preview> {
  const agent = new Agent(engine, name, manner);
  // Files bring their parsers with them, which most apps need not load.
  const methods: Omit<Tenant<Committed | Preview>, 'name'> = {
    ...tenantChanges(agent),
    ...tenantReads(agent),
    ...tenantTables(agent),
    ...tenantRecords(agent),
    ...tenantSignIn(agent),
    ...tenantScim(agent),
    exportPolicy: async (options) => (await import('../files/policy-file')).exportPart(agent, options),
    applyPolicy: async (content, options) => (await import('../files/policy-file')).applyPart(agent, content, options),
  };
  return { name, ...heedingStrayOptions(methods, manner.dryRun) };
}
