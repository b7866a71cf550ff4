import * as client from 'openid-client';
import { SignInFailure } from '../failure';
import { unseal } from '../secrets';
import { secretPurpose } from '../settings';
import type { OidcLink } from './link';

export type ClientAuthMethod = 'none' | 'client_secret_post' | 'client_secret_basic';

export function secretOf({ sso, oidc, operator }: OidcLink): string | undefined {
  if (oidc.sealedSecret === undefined) return undefined;
  const secret = unseal(oidc.sealedSecret, operator.secretKey, secretPurpose(sso.tenant, oidc));
  if (secret !== undefined) return secret;
  throw new SignInFailure(
    'client_secret',
    "The operator's sso.secretKey does not open the stored client secret. Enter the secret again.",
  );
}

/** Discovery says what the provider can do, and not what it allows this client. So there may be two to try. */
export function methodsFor(server: client.ServerMetadata, secret: string | undefined): ClientAuthMethod[] {
  if (secret === undefined) return ['none'];
  // Providers differ on how a secret in a Basic header is encoded, and not on one in the form.
  const canPost = [server.token_endpoint_auth_methods_supported].flat().includes('client_secret_post');
  return canPost ? ['client_secret_post', 'client_secret_basic'] : ['client_secret_basic'];
}

export function clientAuthOf(method: ClientAuthMethod, secret: string | undefined): client.ClientAuth {
  if (method === 'none' || secret === undefined) return client.None();
  if (method === 'client_secret_post') return client.ClientSecretPost(secret);
  // The library's own also escapes "-", "_" and ".", which providers that do not decode then refuse.
  return (_server, { client_id: id }, _body, headers) =>
    headers.set('authorization', `Basic ${btoa([id, secret].map(encodeURIComponent).join(':'))}`);
}
