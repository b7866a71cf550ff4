import { choice, flag, maybe, orNull, time } from '../../base/inputs';
import { GRANT_KINDS } from '../../policy/facts/facts';
import * as rules from '../../policy/rules/grants';
import { grantAndWarn } from '../../policy/rules/restating';
import { listedGrant, type ListedGrant, listGrants } from '../../policy/shown/grants';
import { page } from '../../policy/shown/pages';
import { change, read } from '../operations/declare';
import { condition, grantedName, holderName, searching, tenantName, trustType } from '../operations/fields';
import { route } from '../operations/routes';

/** The grants that it is party to. */
export const grants = read({
  summary: 'The grants that the tenant is party to',
  input: {
    ...searching,
    what: maybe(grantedName),
    to: maybe(holderName),
    kind: maybe(choice(...GRANT_KINDS)),
    partner: maybe(tenantName, 'The tenant at the other end.'),
    issuer: maybe(tenantName),
    via: maybe(trustType, 'With `partner` and `issuer`, this names one trust.'),
    onResource: maybe(
      flag,
      'Only the grants on a resource, or only the others. With `true`, `what` may be the whole role.',
    ),
  },
  output: page<ListedGrant>(listedGrant),
  routes: { listGrants: 'GET /tenants/:tenant/grants' },
  read: listGrants,
});

/**
 * Granting again replaces the expiry. It keeps the condition unless `when` is given, and `'true'` lifts it.
 * @example await utsa.grant('customer#AVIS', { to: 'student#UTSA' });
 */
export const grant = change({
  summary: 'Grant a role or a permission to a user or a role',
  input: { what: grantedName, to: holderName, expiresAt: maybe(time), when: condition },
  args: ['what'],
  inBatch: true,
  routes: { grant: 'POST /tenants/:tenant/grants' },
  rule: grantAndWarn,
});

/** Changes only what is named, of a grant that this tenant issued. */
export const updateGrant = change({
  summary: 'Change what is named of a grant, and nothing else',
  input: {
    what: grantedName,
    to: holderName,
    /** `null` lifts it. */
    expiresAt: maybe(orNull(time), 'null lifts it.'),
    when: condition,
  },
  args: ['what'],
  inBatch: true,
  routes: { updateGrant: 'PATCH /tenants/:tenant/grants' },
  rule: rules.updateGrant,
});

/** Revokes a grant that this tenant issued. `changed` tells whether there was one. */
export const revoke = change({
  summary: 'Revoke a grant that the tenant issued',
  input: { what: grantedName, from: holderName },
  args: ['what'],
  inBatch: true,
  routes: {
    revoke: route({
      at: 'DELETE /tenants/:tenant/grants',
      takes: { what: grantedName, to: holderName },
      call: ({ what, to }, { run }) => run({ what, from: to }),
    }),
  },
  rule: (context, tenant, { what, from }) => rules.revoke(context, tenant, { what, to: from }),
});
