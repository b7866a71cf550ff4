import type { Request } from 'express';
import { ADMIN_ROUTES, type AdminRoute } from '../../src/authority/admin/routes';
import type { AdminService } from '../../src/authority/admin/service';
import type { Caller } from '../../src/policy/decisions/callers';
import { credentialsOf, tokensOf } from '../http/callers';
import { me } from './me';
import { openApiOf } from './openapi';
import type { AdminSettings } from './options';

/** A route that is open to all, and so is given no caller to act for. */
export interface OpenRoute extends Pick<AdminRoute, 'id' | 'summary' | 'method' | 'path' | 'output'> {
  needs: 'nothing';
  answer(service: AdminService, settings: AdminSettings, req: Request): Promise<object>;
}

export type AnyRoute = AdminRoute | OpenRoute;

export function callerOf(
  service: AdminService,
  settings: AdminSettings,
  req: Request,
): Promise<Caller | 'operator' | undefined> {
  return service.identify(() =>
    tokensOf(req).some(settings.isOperatorKey) ? 'operator' : credentialsOf(req, settings.user),
  );
}

let document: object | undefined;

const OPEN_ROUTES: OpenRoute[] = [
  {
    id: 'getMe',
    summary: 'Who is asking, and how to sign in',
    method: 'GET',
    path: '/me',
    needs: 'nothing',
    output: me,
    async answer(service, settings, req) {
      const caller = await callerOf(service, settings, req);
      const user = typeof caller === 'object' ? await service.nameOf(caller) : undefined;
      const { selfService, loginUrl } = settings;
      const sso = settings.user ? undefined : service.ssoUrl;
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
    output: { schema: { type: 'object', properties: { openapi: { type: 'string' } }, required: ['openapi'] } },
    async answer(_service, _settings, req) {
      return { ...(document ??= openApiOf(ROUTES)), servers: [{ url: req.baseUrl || '/' }] };
    },
  },
];

export const ROUTES: AnyRoute[] = [...OPEN_ROUTES, ...ADMIN_ROUTES];
