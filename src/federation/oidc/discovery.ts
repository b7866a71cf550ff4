import * as client from 'openid-client';
import { entryOf } from '../../base/collections';
import { objectionTo } from '../addresses';
import { cite, SignInFailure } from '../failure';
import { guardedFetch } from '../fetch';
import { SSO_LIMITS } from '../limits';
import type { OperatorSso } from '../operator';
import { type OidcSettings, withoutLastSlash } from '../settings';
import { clientAuthOf, type ClientAuthMethod, methodsFor, secretOf } from './client-auth';
import type { OidcLink } from './link';
import { explain } from './refusals';
import { SigningKeys } from './signing-keys';

const KEPT_MS = 10 * 60_000;

/** What discovery has told of a tenant's provider. */
export interface Provider {
  metadata: client.ServerMetadata;
  keys: SigningKeys;
  /** The ways to present the client secret, the likeliest first. */
  methods: ClientAuthMethod[];
  configuration(method?: ClientAuthMethod): client.Configuration;
}

/** By the stored settings themselves, so that new ones are discovered anew and old ones are let go. */
const known = new WeakMap<OidcSettings, { until: number; provider: Promise<Provider> }>();

const fetcherOf =
  (operator: OperatorSso): client.CustomFetch =>
  (url, options) =>
    guardedFetch(url, options, operator);

async function metadataOf({ oidc, operator }: OidcLink): Promise<client.ServerMetadata> {
  const { issuer } = oidc;
  // Our fetch decides where plain HTTP will do.
  const options = { [client.customFetch]: fetcherOf(operator), execute: [client.allowInsecureRequests] };
  try {
    return (await client.discovery(new URL(issuer), oidc.clientId, {}, client.None(), options)).serverMetadata();
  } catch (error) {
    const { attribute, body } = ((error as Error).cause ?? {}) as { attribute?: string; body?: client.ServerMetadata };
    if (attribute !== 'issuer' || typeof body?.issuer !== 'string') throw error;
    if (withoutLastSlash(body.issuer) === withoutLastSlash(issuer)) return body;
    throw new SignInFailure(
      'wrong_issuer',
      `The settings name the issuer ${cite(issuer)}, and the provider calls itself ${cite(body.issuer)}.`,
    );
  }
}

/** Refuses a page of the provider's that no browser should be sent to. */
export function requireSafePage(name: string, url: unknown, { allowedHosts }: OperatorSso): void {
  const objection = objectionTo(String(url), allowedHosts);
  if (!objection) return;
  throw new SignInFailure('provider_unreachable', `The provider's ${name} page is ${cite(String(url))}. ${objection}`);
}

async function discover(link: OidcLink): Promise<Provider> {
  const { oidc, operator } = link;
  const secret = secretOf(link);
  const metadata = await metadataOf(link);
  requireSafePage('sign-in', metadata.authorization_endpoint ?? '', operator);
  const settings = { [client.clockTolerance]: SSO_LIMITS.clockSkewMs / 1000 };
  // Making one copies the whole document, which the provider may have made large.
  const made = new Map<ClientAuthMethod, client.Configuration>();
  return {
    metadata,
    keys: new SigningKeys(String(metadata.jwks_uri), operator),
    methods: methodsFor(metadata, secret),
    configuration: (method = 'none') =>
      entryOf(made, method, () => {
        const configuration = new client.Configuration(metadata, oidc.clientId, settings, clientAuthOf(method, secret));
        configuration[client.customFetch] = fetcherOf(operator);
        client.allowInsecureRequests(configuration);
        return configuration;
      }),
  };
}

function providerOf(link: OidcLink): Promise<Provider> {
  const kept = known.get(link.oidc);
  if (kept && performance.now() < kept.until) return kept.provider;
  const provider = discover(link);
  known.set(link.oidc, { until: performance.now() + KEPT_MS, provider });
  provider.catch(() => known.delete(link.oidc));
  return provider;
}

/** Whatever goes wrong in `use` comes out as a `SignInFailure`. */
export async function withProvider<T>(link: OidcLink, use: (provider: Provider) => Promise<T> | T): Promise<T> {
  try {
    return await use(await providerOf(link));
  } catch (error) {
    throw explain(error);
  }
}
