import type { Engine } from '../../../engine/engine';
import { webUrl } from '../../../federation/addresses';
import { CttmError } from '../../../base/errors';
import type { Quotas } from '../../../policy/rules/safeguards';
import { readOptions, readWholeNumber } from '../../../base/values';
import { readBounds } from '../../quotas';
import { localPath } from '../../../federation/local-path';
import { setBaseUrl } from '../address';
import type { Realm } from '../pending';

export interface SsoRouterOptions {
  /** Where browsers reach this router, such as `https://paas.example/sso`. */
  baseUrl: string;
  /** Where a person lands when no `returnTo` says. Default: `/`. */
  defaultReturnTo?: string;
  /** How long a sign-in lasts. Default: 8 hours. */
  maxSessionAgeMs?: number;
  /** How many unfinished sign-ins one address may make at one tenant in a minute. Default: 600. */
  attemptsPerMinute?: number;
  /** As for the admin router: a sign-in makes no user or membership past them. */
  quotas?: Partial<Quotas>;
}

/** A router's options, and its engine. */
export interface Site extends Required<SsoRouterOptions> {
  engine: Engine;
  /** The path of `baseUrl`, with no slash at its end. */
  basePath: string;
  quotas: Quotas;
}

/** One request at a tenant that has sign-in set up. */
export interface Exchange extends Realm {
  site: Site;
  /** The address that it came from. */
  ip: string;
}

export function openSite(engine: Engine, options: unknown): Site {
  const given = readOptions(
    options,
    ['baseUrl', 'defaultReturnTo', 'maxSessionAgeMs', 'attemptsPerMinute', 'quotas'],
    'ssoRouter',
  );
  const url = typeof given.baseUrl === 'string' && !/[?#]/.test(given.baseUrl) ? webUrl(given.baseUrl) : undefined;
  if (!url || url.pathname.startsWith('//')) {
    throw new CttmError(
      'invalid',
      "baseUrl must be the URL at which browsers reach this router, such as 'https://paas.example/sso'.",
    );
  }
  const defaultReturnTo = localPath(given.defaultReturnTo ?? '/');
  if (!defaultReturnTo) throw new CttmError('invalid', "defaultReturnTo must be a path of this app, such as '/home'.");
  const basePath = url.pathname.replace(/\/+$/, '');
  const site = {
    engine,
    baseUrl: url.origin + basePath,
    basePath,
    defaultReturnTo,
    maxSessionAgeMs: readWholeNumber(given.maxSessionAgeMs, 'maxSessionAgeMs', 1) ?? 8 * 3_600_000,
    attemptsPerMinute: readWholeNumber(given.attemptsPerMinute, 'attemptsPerMinute', 1) ?? 600,
    quotas: readBounds(given.quotas, engine.settings.quotas, 'quotas'),
  };
  setBaseUrl(engine, site.baseUrl);
  return site;
}
