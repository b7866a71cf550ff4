import { maybe, time } from '../../base/inputs';
import { text } from '../../base/shapes';
import * as rules from '../../policy/rules/invitations';
import { listedInvitation, listInvitations } from '../../policy/shown/invitations';
import { page } from '../../policy/shown/pages';
import { change, operation, read } from '../operations/declare';
import { idOf, roleName, searching } from '../operations/fields';
import { issued, withSecret } from '../operations/outputs';
import { INVITATIONS } from './invitations';

export const invitations = read({
  summary: 'The invitations that have been neither accepted nor revoked, without their tokens',
  input: searching,
  output: page(listedInvitation),
  routes: { listInvitations: 'GET /tenants/:tenant/invitations' },
  read: listInvitations,
});

/** Makes a token with which one user can become a member of a role, by default within 7 days. The app delivers it. */
export const invite = operation({
  summary: 'Make a token with which one user can become a member of a role. It is shown only this once',
  input: { role: roleName, expiresAt: maybe(time) },
  args: ['role'],
  needs: 'tenant.manage',
  output: issued({ id: text, token: text }),
  routes: { invite: { at: 'POST /tenants/:tenant/invitations', creates: true } },
  async run(wanted, acting, name) {
    const { id, secret, hash } = INVITATIONS.make();
    return withSecret(await acting.follow(name, rules.invite, { id, hash, ...wanted }), { id, token: secret });
  },
});

export const revokeInvitation = change({
  summary: 'Revoke an invitation',
  input: { id: idOf(INVITATIONS) },
  args: ['id'],
  routes: { revokeInvitation: 'DELETE /tenants/:tenant/invitations/:id' },
  rule: (context, tenant, { id }) => rules.revokeInvitation(context, tenant, id),
});
