import type { Realm } from '../pending';

// Each protocol's libraries are large, so they are loaded at its first use.

type Saml = typeof import('./saml');
type Oidc = typeof import('./oidc');

export const loadSaml = (): Promise<Saml> => import('./saml');
export const loadOidc = (): Promise<Oidc> => import('./oidc');

export const protocolOf = ({ sso }: Realm): Promise<Saml | Oidc> => (sso.settings.oidc ? loadOidc() : loadSaml());
