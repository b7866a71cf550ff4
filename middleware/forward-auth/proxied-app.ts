import type { Request } from 'express';
import type { OauthClient } from '../../src/authority/tokens/service';
import { type AppAddress, callbackOf } from '../../src/client/app-address';

export function registeredApps(tenant: OauthClient | undefined): AppAddress[] {
  if (!tenant?.redirectUris) return [];
  return tenant.redirectUris.flatMap((uri) => {
    const app = { tenant: tenant.name, origin: new URL(uri).origin };
    return uri === callbackOf(app) ? app : [];
  });
}

function hostsOf({ origin }: AppAddress): string[] {
  const { host, port, protocol } = new URL(origin);
  return port ? [host] : [host, `${host}:${protocol === 'https:' ? 443 : 80}`];
}

/**
 * The app that a proxy speaks for. A client may choose the header, but only among the tenant's registered hosts.
 * Ours comes first, since a proxy in front of the service writes over the others.
 */
export function proxiedApp(tenant: OauthClient | undefined, req: Request): AppAddress | undefined {
  const told = req.get('X-Cttm-Host') ?? req.get('X-Forwarded-Host') ?? req.get('Host') ?? '';
  const host = told.replace(/,.*/s, '').trim().toLowerCase();
  return registeredApps(tenant).find((app) => hostsOf(app).includes(host));
}
