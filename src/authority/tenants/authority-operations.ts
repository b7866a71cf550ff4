// What is done with tenants, and not as one.
import { CttmError } from '../../base/errors';
import { input, maybe, textUpTo } from '../../base/inputs';
import { LIMITS } from '../../base/limits';
import { budgetFor, type ChangeRequest } from '../../engine/requests';
import { fullName, readName, sameName } from '../../policy/facts/names';
import * as rules from '../../policy/rules/tenants';
import { namePage } from '../../policy/shown/pages';
import { listTenants } from '../../policy/shown/tenants';
import { operation } from '../operations/declare';
import { localName, searching, tenantName, userName } from '../operations/fields';
import { changed } from '../operations/outputs';
import { route } from '../operations/routes';

export const tenants = operation({
  summary: 'The tenants that the caller may read',
  input: searching,
  needs: 'caller',
  output: namePage,
  routes: { listTenants: 'GET /tenants' },
  async run(search, { engine, options }) {
    const [page, at] = await engine.read(
      function* (view, moment, revision) {
        return [yield* listTenants(view, options.caller, search, moment), revision] as const;
      },
      budgetFor(options, undefined),
    );
    options.onRead?.(at);
    return page;
  },
});

const founding = {
  name: tenantName,
  admin: maybe(userName),
  adminRole: maybe(input(localName('role'), textUpTo(LIMITS.name).read)),
};

/** A user who creates a tenant becomes its admin. The operator may name any. */
export const createTenant = operation({
  summary: 'Create a tenant, as the operator or by self-service',
  input: founding,
  args: ['name'],
  needs: 'caller',
  output: changed,
  routes: {
    createTenant: route({
      at: 'POST /tenants',
      takes: founding,
      bodyLimit: 16 * 1024,
      creates: true,
      call(sent, { acting, run, selfService }) {
        if (acting.options.caller === 'operator' || selfService) return run(sent);
        throw new CttmError('forbidden', 'Here only the operator creates tenants.', { reason: 'operator_only' });
      },
    }),
  },
  run({ name, admin, adminRole }, { engine, options: { caller, quotas, ifRevision, dryRun } }) {
    if (caller !== 'operator' && admin !== undefined && !sameName(admin, caller.user)) {
      throw new CttmError('forbidden', 'You become the admin of a tenant that you create. Leave "admin" out.');
    }
    const role = adminRole === undefined ? undefined : readName(fullName('role', adminRole, name), ['role']);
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
        if (caller !== 'operator') return yield* rules.foundTenant(context, name, caller);
        rules.createTenant(context, name);
        if (admin !== undefined) yield* rules.appointAdmin(context, name, admin, role);
      },
    };
    return dryRun ? engine.preview(request) : engine.commit(request);
  },
});
