import ipaddr from 'ipaddr.js';
import { cite } from './failure';

const GLOBAL_IPV6 = ipaddr.IPv6.parseCIDR('2000::/3');
/** DNS64 gives a host that has only IPv4 an address here, whose last four bytes are the real one. */
const NAT64 = ipaddr.IPv6.parseCIDR('64:ff9b::/96');
/** In public space, but on Azure it is the host machine. */
const AZURE_PLATFORM = '168.63.129.16';

/** Whether an IP address is one of the open Internet. */
export function isPublicAddress(text: string): boolean {
  if (!ipaddr.isValid(text)) return false;
  const address = ipaddr.process(text);
  if (address instanceof ipaddr.IPv6) {
    if (address.match(NAT64)) return isPublicAddress(address.toByteArray().slice(-4).join('.'));
    if (!address.match(GLOBAL_IPV6)) return false;
  }
  return address.range() === 'unicast' && address.toString() !== AZURE_PLATFORM;
}

const hostOf = (url: URL): string => url.hostname.replace(/^\[|\]$|\.$/g, '');

export function isLoopback(url: URL): boolean {
  const host = hostOf(url);
  return /(^|\.)localhost$/.test(host) || (ipaddr.isValid(host) && ipaddr.process(host).range() === 'loopback');
}

/** An http or https URL with no password in it. */
export function webUrl(text: string): URL | undefined {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  return url && /^https?:$/.test(url.protocol) && !url.username && !url.password ? url : undefined;
}

export function isAllowedHost(url: URL, allowedHosts: readonly string[]): boolean {
  const port = url.port || (url.protocol === 'https:' ? '443' : '80');
  return allowedHosts.includes(url.hostname) || allowedHosts.includes(`${url.hostname}:${port}`);
}

/** Why a tenant's URL may not be fetched, as far as the URL alone tells. A name is judged again once resolved. */
export function objectionTo(text: string, allowedHosts: readonly string[]): string | undefined {
  const url = webUrl(text);
  if (!url) return 'It must be an https:// URL with no user name or password.';
  if (isAllowedHost(url, allowedHosts)) return undefined;
  const remedy = `The operator can allow ${cite(url.host)} in sso.allowedHosts.`;
  if (url.protocol !== 'https:') return `It must use HTTPS. ${remedy}`;
  const host = hostOf(url);
  const isPrivate = isLoopback(url) || (ipaddr.isValid(host) && !isPublicAddress(host));
  return isPrivate ? `It is not at a public address. ${remedy}` : undefined;
}
