/** Our side of a tenant's sign-in: what its admin enters at the provider. */
export interface ServiceUrls {
  /** Also where our metadata is served. */
  entityId: string;
  acsUrl: string;
  logoutUrl: string;
  /** For OpenID Connect, after a sign-in and after a logout: many providers allow for the second what they do for the first. */
  redirectUri: string;
  backChannelLogoutUrl: string;
  loginUrl: string;
}

export function serviceUrls(baseUrl: string, tenant: string): ServiceUrls {
  const root = `${baseUrl}/${tenant}`;
  return {
    entityId: `${root}/saml/metadata`,
    acsUrl: `${root}/saml/acs`,
    logoutUrl: `${root}/saml/slo`,
    redirectUri: `${root}/oidc/callback`,
    backChannelLogoutUrl: `${root}/oidc/logout`,
    loginUrl: `${root}/login`,
  };
}
