import { CttmError, quote } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { defined, readList } from '../../base/values';
import { existingTenant } from '../facts/view';
import type { Context } from './context';

// The addresses at which a tenant's apps take a browser back from sign-in.

const LOOPBACK = /^((.+\.)?localhost|127(\.\d+){3}|\[::1\])$/;

function faultIn(text: string): string | undefined {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !(url.protocol === 'https:' || (url.protocol === 'http:' && LOOPBACK.test(url.hostname)))) {
    return 'Use an https URL, such as https://shop.example/_cttm/callback, or http on localhost.';
  }
  if (url.username || url.password || /[?#*]/.test(text)) return 'Leave out any password, query, fragment or wildcard.';
  // Addresses are compared as texts, and a person must be shown the host that the browser will go to.
  return url.href === text ? undefined : `Write it as ${quote(url.href)}.`;
}

export function readRedirectUri(value: unknown): string {
  if (typeof value !== 'string' || value.length > LIMITS.redirectUri) {
    throw new CttmError('invalid', `A redirect URI must be a text of at most ${LIMITS.redirectUri} characters.`);
  }
  const fault = faultIn(value);
  if (fault) throw new CttmError('invalid', `${quote(value.replace(/\/\/.*@/s, '//'))} is no redirect URI. ${fault}`);
  return value;
}

export function readRedirectUris(value: unknown): string[] {
  return readList(value, 'redirectUris', LIMITS.redirectUris).map(readRedirectUri);
}

/** Replaces them all. */
export function setRedirectUris({ draft }: Context, tenant: string, uris: readonly string[]): void {
  const redirectUris = uris.length > 0 ? [...new Set(uris)].sort() : undefined;
  draft.put(defined({ ...existingTenant(draft, tenant), redirectUris }));
}
