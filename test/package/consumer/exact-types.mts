// Compiled under exactOptionalPropertyTypes, never run. A line under @ts-expect-error fails the build if it compiles.
import { type AuthorityOptions, createClient, openAuthority } from 'cttm';
import { adminRouter, createGuard, ssoRouter } from 'cttm/express';

export async function use(text: string | undefined, count: number | undefined, flag: boolean | undefined) {
  const options: AuthorityOptions = { store: text, redis: process.env.REDIS_URL, now: undefined };
  const authority = await openAuthority({ ...options, onDemand: { memoryMb: count }, quotas: { names: count } });
  const avis = await authority.createTenant('AVIS', { admin: undefined });

  await authority.defineCatalog({ version: count, roles: { editor: { inherits: undefined } } }, { prune: flag });
  await authority.check('bob@UTSA', 'discount%AVIS', { roles: undefined, atLeast: count });
  await avis.grant('discount%AVIS', { to: 'customer#AVIS', expiresAt: text, when: text });
  await avis.apply([{ op: 'trust', trustee: 'UTSA', type: 'alpha', scope: undefined }], { ifRevision: count });
  await avis.grants({ after: (await avis.grants()).next, limit: count });

  createClient({ url: 'https://authz.example', key: 'key', tenant: text, timeoutMs: count });
  createGuard(authority, { loginUrl: text, onDenied: undefined }).require('discount%AVIS', { resource: undefined });
  adminRouter(authority, { operatorKey: text, rateLimits: { reads: count } });
  ssoRouter(authority, { baseUrl: 'https://paas.example/sso', defaultReturnTo: text });

  // @ts-expect-error Nobody is not the operator.
  authority.tenant('AVIS', { as: text });
  // @ts-expect-error A field that is needed takes no undefined.
  await avis.grant('discount%AVIS', { to: text });
  // @ts-expect-error A role is no user.
  await authority.check('student#UTSA', 'discount%AVIS');
}
