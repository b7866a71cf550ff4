import type { OperatorSso } from '../operator';
import type { OidcSettings, Sso } from '../settings';

/** A tenant's provider, and our side of the exchange with it. */
export interface OidcLink {
  sso: Sso;
  oidc: OidcSettings;
  redirectUri: string;
  operator: OperatorSso;
}
