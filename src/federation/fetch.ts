import { lookup } from 'node:dns';
import type { LookupFunction } from 'node:net';
import { Agent, request } from 'undici';
import { USER_AGENT } from '../base/user-agent';
import { isAllowedHost, isPublicAddress, objectionTo } from './addresses';
import { askNameServers } from './dns';
import { cite, SignInFailure } from './failure';
import { SSO_LIMITS } from './limits';

export interface FetchOptions {
  method: string;
  headers: Record<string, string>;
  body?: unknown;
}

export interface FetchRules {
  allowedHosts: readonly string[];
  resolve?: LookupFunction;
  timeoutMs?: number;
}

const REDIRECTS = [301, 302, 303, 307, 308];

const refusal = (url: string, reason: string): SignInFailure =>
  new SignInFailure('provider_unreachable', `${cite(url)} was not fetched. ${reason}`);

/** The socket connects to what this gives, so a name cannot resolve one way for the check and another for use. */
function onlyPublic(url: string, resolve: LookupFunction): LookupFunction {
  return (hostname, options, done) =>
    resolve(hostname, options, (error, found, family) => {
      if (error) return done(error, '');
      const addresses = typeof found === 'string' ? [found] : found.map(({ address }) => address);
      if (addresses.every(isPublicAddress)) return done(null, found, family);
      done(refusal(url, 'It is not at a public address. The operator can allow its host in sso.allowedHosts.'), '');
    });
}

async function fetchOnce(
  url: string,
  options: FetchOptions,
  rules: FetchRules,
  signal: AbortSignal,
): Promise<Response> {
  const objection = objectionTo(url, rules.allowedHosts);
  if (objection) throw refusal(url, objection);
  const isAllowed = isAllowedHost(new URL(url), rules.allowedHosts);
  const resolve = rules.resolve ?? (isAllowed ? (lookup as LookupFunction) : askNameServers());
  const dispatcher = new Agent({
    connect: { lookup: isAllowed ? resolve : onlyPublic(url, resolve) },
    maxResponseSize: SSO_LIMITS.fetchBytes,
  });
  // A request heeds its signal only once it has connected.
  const stop = (): void => void dispatcher.destroy(signal.reason as Error);
  signal.addEventListener('abort', stop);
  try {
    signal.throwIfAborted();
    const body = options.body ? String(options.body) : undefined;
    const answer = await request(url, {
      method: options.method as 'GET',
      headers: { ...USER_AGENT, ...options.headers },
      body,
      dispatcher,
    });
    const bytes = await answer.body.arrayBuffer();
    const headers = Object.entries(answer.headers).map(([name, value]): [string, string] => [name, String(value)]);
    return new Response(bytes.byteLength > 0 ? bytes : null, { status: answer.statusCode, headers });
  } catch (error) {
    if (error instanceof SignInFailure) throw error;
    if (signal.aborted) throw refusal(url, 'It did not answer in time.');
    const { code = 'no answer' } = error as NodeJS.ErrnoException;
    const isLarge = code === 'UND_ERR_RES_EXCEEDED_MAX_SIZE';
    throw refusal(
      url,
      isLarge ? `It is larger than ${SSO_LIMITS.fetchBytes} bytes.` : `The connection failed: ${code}.`,
    );
  } finally {
    signal.removeEventListener('abort', stop);
    void dispatcher.destroy();
  }
}

/** Fetches a URL that a tenant chose: over HTTPS from a public address, at every redirect, within a size and a time. */
export async function guardedFetch(first: string, options: FetchOptions, rules: FetchRules): Promise<Response> {
  const signal = AbortSignal.timeout(rules.timeoutMs ?? SSO_LIMITS.fetchMs);
  for (let url = first, hops = 0; hops <= SSO_LIMITS.fetchRedirects; hops++) {
    const response = await fetchOnce(url, options, rules, signal);
    const location = response.headers.get('location');
    if (!REDIRECTS.includes(response.status) || !location || !URL.canParse(location, url)) return response;
    if (options.method !== 'GET' || 'authorization' in options.headers) {
      throw refusal(url, 'It redirects, and credentials are not sent on.');
    }
    url = new URL(location, url).href;
  }
  throw refusal(first, `It redirects more than ${SSO_LIMITS.fetchRedirects} times.`);
}
