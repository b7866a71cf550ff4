import type { Engine } from '../../engine/engine';
import type { Committed } from '../../engine/requests';
import type { Preview } from '../../policy/shown/preview';
import { ActingTenant, type CallOptions } from '../operations/acting';
import { type Methods, methodsOf } from '../operations/methods';
import { apply, type ApplyOptions, type Change } from './batch';
import * as features from './features';

/**
 * Acts as one tenant. It can do and read all that the admin API can. Every refusal is a rejection with a `CttmError`,
 * and changes nothing. A read gives only what the tenant is shown: other tenants' names are replaced by counts.
 */
export interface Tenant<Result = Committed> extends Methods<typeof features, Result> {
  readonly name: string;
  /** Makes several changes in order, all or none. */
  apply(changes: readonly Change[], options: ApplyOptions & { dryRun: true }): Promise<Preview>;
  apply(changes: readonly Change[], options?: ApplyOptions): Promise<Result>;
}

const addMethods = methodsOf({ ...features, apply });

export function tenantHandle(engine: Engine, name: string, options: CallOptions): Tenant<Committed | Preview> {
  return addMethods({ name }, new ActingTenant(engine, name, options)) as unknown as Tenant<Committed | Preview>;
}
