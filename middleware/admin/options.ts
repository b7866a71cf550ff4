import type { AdminService } from '../../src/authority/admin/service';
import { readBounds } from '../../src/authority/quotas';
import type { Quotas } from '../../src/policy/rules/safeguards';
import { readFlag, readOptions } from '../../src/base/values';
import { operatorTest } from '../../src/authority/callers/credentials';
import { readLoginUrl, readUserOf, type UserOf } from '../http/callers';
import { RATE_LIMITS } from '../../src/authority/callers/throttle';

export interface AdminOptions {
  /** Whoever sends this as a bearer token may do anything. Without it, there is no operator over HTTP. */
  operatorKey?: string;
  /** The app's own sign-in, in place of the SSO router's session. */
  user?: UserOf;
  /** Where the console sends a visitor to sign in. */
  loginUrl?: string;
  /** Where the console sends a visitor to sign out of the app's own sign-in. An SSO session needs none. */
  logoutUrl?: string;
  /** Lets a signed-in user create a tenant and become its admin. Default: false. */
  selfService?: boolean;
  /** The most that each tenant may have, where it is not as `openAuthority` was told. `Infinity` lifts one. */
  quotas?: Partial<Quotas>;
  /** The most requests a minute for each tenant, over all processes. `Infinity` lifts one. */
  rateLimits?: { reads?: number; changes?: number };
}

export interface AdminSettings {
  isOperatorKey(token: string): boolean;
  user?: UserOf;
  loginUrl?: string;
  logoutUrl?: string;
  selfService: boolean;
  quotas: Quotas;
  rateLimits: { reads: number; changes: number };
}

export function readAdminSettings(service: AdminService, options: AdminOptions | undefined): AdminSettings {
  const { operatorKey, user, loginUrl, logoutUrl, selfService, quotas, rateLimits } = readOptions(
    options,
    ['operatorKey', 'user', 'loginUrl', 'logoutUrl', 'selfService', 'quotas', 'rateLimits'],
    'adminRouter',
  );
  return {
    isOperatorKey: operatorTest(operatorKey),
    user: readUserOf(user),
    loginUrl: readLoginUrl(loginUrl),
    logoutUrl: readLoginUrl(logoutUrl, 'logoutUrl'),
    selfService: readFlag(selfService, 'selfService') ?? false,
    quotas: readBounds(quotas, service.quotas, 'quotas'),
    rateLimits: readBounds(rateLimits, RATE_LIMITS, 'rateLimits'),
  };
}
