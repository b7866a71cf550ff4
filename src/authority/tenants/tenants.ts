import { CttmError } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { optional, readText } from '../../base/values';
import { fullName, readName, readTenantName, sameName } from '../../policy/facts/names';
import { appointAdmin, createTenant, foundTenant } from '../../policy/rules/tenants';
import type { Page } from '../../policy/shown/pages';
import type { Preview } from '../../policy/shown/preview';
import { readSearch } from '../../policy/shown/search';
import { listTenants } from '../../policy/shown/tenants';
import type { Engine } from '../../engine/engine';
import { budgetFor, type ChangeRequest, type Committed } from '../../engine/requests';
import type { Manner } from '../tenant/acting';

// What is done with tenants, and not as one.

/** A user who creates a tenant becomes its admin. The operator may name any. */
export async function addTenant(
  engine: Engine,
  manner: Manner,
  given: unknown,
  founding: { admin?: unknown; adminRole?: unknown },
): Promise<Committed | Preview> {
  const [name, admin] = [readTenantName(given), optional(founding.admin, (user) => readName(user, ['user']))];
  const { caller, quotas, ifRevision } = manner;
  if (caller !== 'operator' && admin !== undefined && !sameName(admin, caller.user)) {
    throw new CttmError('forbidden', 'You become the admin of a tenant that you create. Leave "admin" out.');
  }
  const role = optional(readText(founding.adminRole, 'adminRole', LIMITS.name), (local) =>
    readName(fullName('role', local as string, name), ['role']),
  );
  if (role !== undefined && (admin === undefined || caller !== 'operator')) {
    throw new CttmError('invalid', 'adminRole goes with admin, and only the operator gives it.');
  }
  const request: ChangeRequest = {
    caller,
    quotas,
    ifRevision,
    action: 'createTenant',
    tenant: caller === 'operator' ? name : undefined,
    viewer: name,
    *plan(context) {
      if (caller !== 'operator') return yield* foundTenant(context, name, caller);
      createTenant(context, name);
      if (admin !== undefined) yield* appointAdmin(context, name, admin, role);
    },
  };
  return manner.dryRun ? engine.preview(request) : engine.commit(request);
}

/** All tenants for the operator, and for a user those where it holds `tenant.read`. */
export async function readableTenants(engine: Engine, manner: Manner, options: unknown): Promise<Page> {
  const search = readSearch(options, 'tenants');
  const [page, at] = await engine.read(
    function* (view, moment, revision) {
      return [yield* listTenants(view, manner.caller, search, moment), revision] as const;
    },
    budgetFor(manner, undefined),
  );
  manner.onRead?.(at);
  return page;
}
