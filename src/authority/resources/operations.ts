import { choice, maybe } from '../../base/inputs';
import { page } from '../../policy/shown/pages';
import { listedShare, listShares, SHARE_DIRECTIONS } from '../../policy/shown/shares';
import { listGrantsOn, grantsOnResource } from '../../policy/shown/resource';
import * as names from '../../policy/rules/names';
import * as sharing from '../../policy/rules/shares';
import { change, read } from '../operations/declare';
import { resourceId, resourceType, roleName, searching, tenantName } from '../operations/fields';

const resource = { type: resourceType, id: resourceId };

/**
 * Adds a role to the scope of this tenant's gamma trust in a partner, and states such a trust if there is none.
 * @example await acme.share(roleOn('viewer#acme', 'project', 12), { with: 'sparks' });
 */
export const share = change({
  summary: "Let a partner hand out a role, by adding it to the scope of the tenant's gamma trust",
  input: { role: roleName, with: tenantName },
  args: ['role'],
  inBatch: true,
  routes: { share: 'POST /tenants/:tenant/shares' },
  rule: sharing.share,
});

/** Takes a role out of that scope, and deletes the partner's grants of it. */
export const unshare = change({
  summary: "Take a role out of the scope of the tenant's gamma trust, and delete the partner's grants of it",
  input: { role: roleName, with: tenantName },
  args: ['role'],
  inBatch: true,
  routes: { unshare: 'DELETE /tenants/:tenant/shares' },
  rule: sharing.unshare,
});

/** The roles that it shares with partners, and those that partners share with it. */
export const shares = read({
  summary: 'The roles in the scopes of the gamma trusts that the tenant is party to',
  input: { direction: maybe(choice(...SHARE_DIRECTIONS)), ...searching },
  output: page(listedShare),
  routes: { listShares: 'GET /tenants/:tenant/shares' },
  read: (view, viewer, search, moment) => listShares(view, viewer, search, moment),
});

/** The grants of its roles on one resource, and whom those are shared with: what a "Share" dialog shows. */
export const grantsOn = read({
  summary: "The grants of the tenant's roles on one resource, and the partners that those are shared with",
  input: { ...resource, ...searching },
  args: ['type', 'id'],
  output: grantsOnResource,
  routes: { listGrantsOn: 'GET /tenants/:tenant/resources/:type/:id/grants' },
  read: (view, viewer, { type, id, ...search }, moment) => listGrantsOn(view, viewer, { type, id }, search, moment),
});

/** Deletes all that is granted or shared on one resource. Call it when the app deletes that. */
export const removeResource = change({
  summary: 'Delete all that is granted or shared on one resource',
  input: resource,
  args: ['type', 'id'],
  inBatch: true,
  routes: { removeResource: 'DELETE /tenants/:tenant/resources/:type/:id' },
  rule: names.removeResource,
});
