import { type RequestHandler, Router } from 'express';
import { AdminService } from '../../src/authority/admin/service';
import type { Authority } from '../../src/authority/authority';
import { consoleRouter } from './console';
import { type AdminOptions, readAdminSettings } from './options';

/**
 * The admin API and its console. A path that is not its own falls through, untouched.
 * @example app.use('/admin', adminRouter(authority, { operatorKey }));
 */
export function adminRouter(authority: Authority, options?: AdminOptions): Router {
  const service = new AdminService(authority);
  const settings = readAdminSettings(service, options);
  // The routes bring zod with them, which an app that only guards routes need not load.
  const api: Promise<RequestHandler> = import('./api').then(({ adminApi }) => adminApi(service, settings));
  api.catch((error) => service.report(error));

  return Router()
    .use('/console', consoleRouter())
    .use(function cttmAdmin(req, res, next) {
      api.then((handle) => handle(req, res, next)).catch(next);
    });
}
