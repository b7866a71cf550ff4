import { Router } from 'express';
import { CttmError } from '../../src/base/errors';
import { optional, readOptions } from '../../src/base/values';
import { APP_PATH } from '../../src/client/app-address';
import { type Client, remoteOf } from '../../src/client/client';
import { readBaseUrl } from '../../src/client/url';
import { appRoutes } from './app-routes';

export interface SignInRouterOptions {
  /** Where browsers reach this app, with no path, such as `https://shop.example`. */
  origin: string;
  /** Where browsers reach the service. Default: the client's `url`. */
  serviceUrl?: string;
}

/**
 * Gives an app on the remote guard the service's sign-in, at `/_cttm/login` and `/_cttm/logout`. The client's
 * guards then read the app's cookie. Mount it at the root.
 * @example app.use(signInRouter(client, { origin: 'https://shop.example' }));
 */
export function signInRouter(client: Client, options: SignInRouterOptions): Router {
  const given = readOptions(options, ['origin', 'serviceUrl'], 'signInRouter');
  const tokens = remoteOf(client)?.tokens;
  if (!tokens) {
    throw new CttmError('invalid', 'The first argument must be a client with a tenant: createClient({ …, tenant }).');
  }
  const origin = readBaseUrl(given.origin, 'origin');
  if (origin !== new URL(origin).origin) throw new CttmError('invalid', 'origin must have no path.');
  const serviceUrl = optional(given.serviceUrl, (url) => readBaseUrl(url, 'serviceUrl')) ?? tokens.service.url;
  const app = tokens.serveAt(origin);
  const routes = appRoutes({
    serviceUrl,
    appOf: () => app,
    redeem: (redemption) => tokens.redeem(redemption),
    revoke: (token) => tokens.revoke(token),
  });
  return Router().use(APP_PATH, routes);
}
