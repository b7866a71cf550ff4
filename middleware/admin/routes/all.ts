import { z } from 'zod';
import { baseUrlOf } from '../../../src/authority/sso/address';
import { callerOf } from '../admission';
import { openApiOf } from '../openapi';
import type { AnyRoute, OpenRoute, Route } from '../route';
import { me } from '../schemas/answers';
import { auditRoutes } from './audit';
import { batchRoutes } from './changes';
import { catalogRoutes } from './catalog';
import { invitationRoutes } from './invitations';
import { userRoutes } from './users';
import { grantRoutes } from './grants';
import { keyRoutes } from './keys';
import { nameRoutes } from './names';
import { policyRoutes } from './policy';
import { questionRoutes } from './questions';
import { reviewRoutes } from './review';
import { scimRoutes } from './scim';
import { ssoRoutes } from './sso';
import { tableRoutes } from './tables';
import { tenantRoutes } from './tenants';
import { trustRoutes } from './trusts';

export const GUARDED_ROUTES: Route[] = [
  ...tenantRoutes,
  ...nameRoutes,
  ...userRoutes,
  ...trustRoutes,
  ...grantRoutes,
  ...batchRoutes,
  ...questionRoutes,
  ...auditRoutes,
  ...reviewRoutes,
  ...tableRoutes,
  ...keyRoutes,
  ...invitationRoutes,
  ...catalogRoutes,
  ...ssoRoutes,
  ...scimRoutes,
  ...policyRoutes,
];

let document: object | undefined;

const OPEN_ROUTES: OpenRoute[] = [
  {
    id: 'getMe',
    summary: 'Who is asking, and how to sign in',
    method: 'GET',
    path: '/me',
    needs: 'nothing',
    response: me,
    async handle({ engine, settings, req }) {
      const caller = await callerOf(engine, settings, req);
      const user =
        typeof caller === 'object'
          ? ((await engine.peek((view) => view.name(caller.user)))?.name ?? caller.user)
          : undefined;
      const { selfService, loginUrl } = settings;
      const sso = settings.user ? undefined : baseUrlOf(engine);
      const hasSession = typeof caller === 'object' && caller.keyId === undefined;
      const logoutUrl = hasSession ? (settings.logoutUrl ?? (sso && `${sso}/logout`)) : undefined;
      return { user, operator: caller === 'operator', selfService, loginUrl, logoutUrl };
    },
  },
  {
    id: 'getOpenApi',
    summary: 'This document',
    method: 'GET',
    path: '/openapi.json',
    needs: 'nothing',
    response: z.looseObject({ openapi: z.string() }),
    handle: async ({ req }) => ({ ...(document ??= openApiOf(ROUTES)), servers: [{ url: req.baseUrl || '/' }] }),
  },
];

export const ROUTES: AnyRoute[] = [...OPEN_ROUTES, ...GUARDED_ROUTES];
