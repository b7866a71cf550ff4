import type { Engine } from '../../engine/engine';
import { readBounds } from '../quotas';
import { CttmError } from '../../base/errors';
import { optional, readOptions } from '../../base/values';
import type { Quotas } from '../../policy/rules/safeguards';
import { RATE_LIMITS, type RateLimits } from '../callers/throttle';

export interface ScimRouterOptions {
  /** The most that each tenant may have, where it is not as `openAuthority` was told. `Infinity` lifts one. */
  quotas?: Partial<Quotas>;
  /** The most requests a minute for each tenant, over all processes. `Infinity` lifts one. */
  rateLimits?: Partial<RateLimits>;
  /** Where SCIM clients reach the router, such as `https://paas.example`. By default each request's own origin. */
  baseUrl?: string;
}

export type ScimSettings = { quotas: Quotas; rateLimits: RateLimits; baseUrl?: string };

const baseUrls = new WeakMap<Engine, string>();

export const scimUrl = (baseUrl: string, tenant: string): string => `${baseUrl}/tenants/${tenant}/scim/v2`;

/** What to enter at the provider, if a router in this process has been told its address. */
export function scimUrlOf(engine: Engine, tenant: string): string | undefined {
  const baseUrl = baseUrls.get(engine);
  return baseUrl && scimUrl(baseUrl, tenant);
}

function readBaseUrl(value: unknown): string {
  if (typeof value === 'string' && /^https?:\/\/[^?#@]+$/i.test(value) && URL.canParse(value)) {
    return new URL(value).href.replace(/\/$/, '');
  }
  throw new CttmError('invalid', 'baseUrl must be an http or https URL with no query, such as https://paas.example.');
}

export function readScimSettings(engine: Engine, options: unknown): ScimSettings {
  const given = readOptions(options, ['baseUrl', 'quotas', 'rateLimits'], 'scimRouter');
  const settings = {
    baseUrl: optional(given.baseUrl, readBaseUrl),
    quotas: readBounds(given.quotas, engine.settings.quotas, 'quotas'),
    rateLimits: readBounds(given.rateLimits, RATE_LIMITS, 'rateLimits'),
  };
  if (settings.baseUrl) baseUrls.set(engine, settings.baseUrl);
  return settings;
}
