import { type RequestHandler, Router } from 'express';
import { type Authority, engineOf } from '../../src/authority/authority';
import { consoleRouter } from './console';
import { type AdminOptions, readAdminSettings } from './options';

/**
 * The admin API and its console. A path that is not its own falls through, untouched.
 * @example app.use('/admin', adminRouter(authority, { operatorKey }));
 */
export function adminRouter(authority: Authority, options?: AdminOptions): Router {
  const engine = engineOf(authority);
  const settings = readAdminSettings(engine, options);
  // The routes bring zod with them, which an app that only guards routes need not load.
  const api: Promise<RequestHandler> = import('./api').then(({ adminApi }) => adminApi(engine, settings));
  api.catch(engine.events.report);

  return Router()
    .use('/console', consoleRouter())
    .use(function cttmAdmin(req, res, next) {
      api.then((handle) => handle(req, res, next)).catch(next);
    });
}
