import type { RequestListener } from 'node:http';
import express, { type ErrorRequestHandler, type RequestHandler } from 'express';
import session from 'express-session';
import helmet from 'helmet';
import type { Logger } from 'pino';
import {
  adminRouter,
  decisionRouter,
  keystoneRouter,
  oauthRouter,
  scimRouter,
  sessionStore,
  ssoRouter,
} from '../../../middleware';
import type { HashedOperatorKey } from '../../authority/callers/credentials';
import { keystoneVersions } from '../../../middleware/keystone/versions';
import { isUnavailable, sendProblem } from '../../../middleware/http/problems';
import type { Authority } from '../../authority/authority';
import { type AuthorityProcess, processOf } from '../../authority/command/process';
import { logRequests } from './log';
import { openMetrics } from './metrics';
import type { Settings } from './settings';
import { addressFinder, withShortcut } from './shortcut';

export interface Parts {
  authority: Authority;
  log: Logger;
  /** Where browsers reach the service. */
  publicUrl: string;
  operatorKey: string | HashedOperatorKey;
  sessionSecret: string;
}

function safeHeaders(isHttps: boolean): RequestHandler {
  return helmet({
    // The defaults would stop a form from reaching an identity provider, and turn plain http into https.
    contentSecurityPolicy: {
      useDefaults: false,
      directives: { defaultSrc: ["'self'"], baseUri: ["'none'"], objectSrc: ["'none'"], frameAncestors: ["'none'"] },
    },
    // With no-referrer, a browser would send our own forms with the origin "null".
    referrerPolicy: { policy: 'same-origin' },
    strictTransportSecurity: isHttps && { includeSubDomains: false },
    xFrameOptions: { action: 'deny' },
  });
}

function readiness(here: AuthorityProcess): RequestHandler {
  return (_req, res, next) =>
    void here
      .ready()
      .then(() => res.set('Cache-Control', 'no-store').json({ status: 'ready', revision: here.revision() }), next);
}

function lastResort({ events }: AuthorityProcess): ErrorRequestHandler {
  return (error: Error & { status?: number }, req, res, _next) => {
    const { status = 500 } = error;
    if (res.headersSent) return void req.socket.destroy();
    if (isUnavailable(error)) return sendProblem(res, error);
    if (status >= 400 && status < 500) {
      return sendProblem(res, { code: 'invalid', status, message: 'The request cannot be read. Check its URL.' });
    }
    events.report(error);
    sendProblem(res, { code: 'unavailable', status, message: 'The request failed. The cause is in the log.' });
  };
}

export function buildApp(
  settings: Settings,
  { authority, log, publicUrl, sessionSecret, ...parts }: Parts,
): RequestListener {
  const here = processOf(authority);
  const { measure, report } = openMetrics(here);
  const isHttps = publicUrl.startsWith('https:');
  const path = new URL(publicUrl).pathname.replace(/\/$/, '');
  // The routers take a hashed key too, though their public types do not say so.
  const operatorKey = parts.operatorKey as string;

  const app = express().set('trust proxy', settings.trustProxy ?? false);
  // Browsers come by https, so cookies are Secure whatever the proxy passes on.
  if (isHttps) Object.defineProperty(app.request, 'protocol', { value: 'https' });

  const { baseUrl, keystoneRoles: roles, keystoneServiceTenant: serviceTenant, keystoneRegion: region } = settings;
  const decisions = decisionRouter(authority, { operatorKey, baseUrl, roles });
  app.use(safeHeaders(isHttps), decisions);
  if (roles) {
    app.use(keystoneRouter(authority, { roles, operatorKey, serviceTenant, baseUrl, region }));
    app.get('/', keystoneVersions(here.events, baseUrl));
  }

  app
    .use(scimRouter(authority, { baseUrl: publicUrl }))
    .get('/healthz', (_req, res) => void res.set('Cache-Control', 'no-store').json({ status: 'ok' }))
    .get('/readyz', readiness(here))
    .get('/metrics', report)
    .get('/', (_req, res) => res.redirect(302, `${path}/console/`))
    .use(
      session({
        name: isHttps ? '__Host-cttm.sid' : 'cttm.sid',
        secret: sessionSecret,
        store: sessionStore(authority),
        resave: false,
        saveUninitialized: false,
        cookie: { sameSite: 'lax', secure: isHttps || 'auto' },
      }),
    )
    .use('/sso', ssoRouter(authority, { baseUrl: `${publicUrl}/sso`, defaultReturnTo: `${path}/console/` }))
    .use(oauthRouter(authority, { baseUrl: publicUrl }))
    .use(adminRouter(authority, { operatorKey, loginUrl: `${path}/sso`, selfService: settings.selfService }))
    .use((_req, res) => sendProblem(res, { code: 'not_found', message: 'There is no such route. See /openapi.json.' }))
    .use(lastResort(here));
  return withShortcut(app, decisions, [logRequests(log, addressFinder(app)), measure]);
}
