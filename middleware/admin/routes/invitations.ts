import type { Response } from 'express';
import { z } from 'zod';
import { accept } from '../../../src/authority/invitations/invitations';
import { accessFor } from '../../../src/authority/access/access';
import { CttmError } from '../../../src/base/errors';
import { type Route, route } from '../route';
import { changed, committed, invitation, pageOf, preview } from '../schemas/answers';
import { nameOf, searching, secretId, time } from '../schemas/fields';

const path = '/tenants/:tenant/invitations';

export const invitationRoutes: Route[] = [
  route({
    id: 'listInvitations',
    summary: 'The invitations that have been neither accepted nor revoked, without their tokens',
    method: 'GET',
    path,
    query: searching,
    response: pageOf(invitation.extend({ expired: z.boolean() })),
    handle: ({ tenant, query }) => tenant.invitations(query),
  }),
  route({
    id: 'invite',
    summary: 'Make a token with which one user can become a member of a role. It is shown only this once',
    method: 'POST',
    path,
    body: z.strictObject({ role: nameOf('role'), expiresAt: time.optional() }),
    response: z.union([z.strictObject({ ...committed.shape, id: z.string(), token: z.string() }), preview]),
    creates: true,
    handle: ({ tenant, body: { role, ...options } }) => tenant.invite(role, options),
  }),
  route({
    id: 'revokeInvitation',
    summary: 'Revoke an invitation',
    method: 'DELETE',
    path: `${path}/:id`,
    params: { id: secretId },
    response: changed,
    handle: ({ tenant, params }) => tenant.revokeInvitation(params.id),
  }),
  route({
    id: 'acceptInvitation',
    summary: "Make the caller a member of an invitation's role",
    method: 'POST',
    path: '/me/invitations',
    needs: 'caller',
    body: z.strictObject({ token: z.string() }),
    bodyLimit: 1024,
    response: z.strictObject({ ...committed.shape, role: z.string(), tenant: z.string() }),
    async handle({ engine, req, manner: { caller, quotas, dryRun, ifRevision }, body }) {
      if (caller === 'operator') throw new CttmError('invalid', 'Only a user can accept an invitation.');
      if (dryRun || ifRevision !== undefined)
        throw new CttmError('invalid', 'Accepting takes neither dryRun nor If-Match.');
      await engine.tenantPins.keepDuring(req.res as Response, caller, []);
      return accept(engine, body.token, accessFor(engine, caller), quotas);
    },
  }),
];
