import { flag, input, listUpTo, maybe } from '../../base/inputs';
import { LIMITS } from '../../base/limits';
import { named, text } from '../../base/shapes';
import { readRedirectUris } from '../../policy/rules/redirect-uris';
import { configureTenant, deleteTenant } from '../../policy/rules/tenants';
import { type ShownTenant, showTenant, tenantDescription } from '../../policy/shown/tenants';
import { change, operation } from '../operations/declare';
import { changed } from '../operations/outputs';

/** The tenant's name as first written, its settings and its size. */
export const describe = operation({
  summary: "A tenant's settings and size",
  input: {},
  needs: 'tenant.read',
  output: named<ShownTenant>(tenantDescription),
  routes: { getTenant: 'GET /tenants/:tenant' },
  run: (_, acting) => acting.read((view, viewer, moment) => showTenant(view, viewer, acting.options.caller, moment)),
});

const redirectUris = input<readonly string[], string[]>(listUpTo(LIMITS.redirectUris, text), (value) =>
  readRedirectUris(value),
);

/** Changes only what is named. `redirectUris`, where its apps take a browser back from sign-in, replaces them all. */
export const configure = change({
  summary: "Change a tenant's settings",
  input: { requireConsent: maybe(flag), redirectUris: maybe(redirectUris) },
  inBatch: true,
  routes: { configureTenant: 'PATCH /tenants/:tenant' },
  rule: configureTenant,
});

const deletion = operation({
  summary: 'Delete a tenant, with all that it owns and is party to',
  input: {},
  needs: 'tenant.manage',
  output: changed,
  routes: { deleteTenant: 'DELETE /tenants/:tenant' },
  // Unlike a rule, it is no fault if the tenant is gone already.
  run: (_, acting) => acting.change('deleteTenant', (context) => deleteTenant(context, acting.tenant)),
});

export {
  /** Deletes the tenant, with all that it owns and is party to. */
  deletion as delete,
};
