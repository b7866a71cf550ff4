import type { Request } from 'express';
import { type AppAddress, callbackOf } from '../../src/client/app-address';
import type { TenantFact } from '../../src/policy/facts/facts';

/** The app that a proxy speaks for. A client may choose the header, but only among the tenant's registered hosts. */
export function proxiedApp(tenant: TenantFact | undefined, req: Request): AppAddress | undefined {
  if (!tenant?.redirectUris) return undefined;
  const host = (req.get('X-Forwarded-Host') ?? req.get('Host'))?.split(',', 1)[0]?.trim().toLowerCase();
  for (const uri of tenant.redirectUris) {
    const url = new URL(uri);
    const app = { tenant: tenant.name, origin: url.origin };
    const hosts = [url.host, url.port ? [] : `${url.host}:${url.protocol === 'https:' ? 443 : 80}`].flat();
    if (uri === callbackOf(app) && hosts.includes(host ?? '')) return app;
  }
  return undefined;
}
