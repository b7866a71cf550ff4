import type { VNode } from 'preact';
import { useLoad } from '../../api/hooks';
import { get } from '../../api/http';
import type { Sso } from '../../api/sso';
import { useTenant } from '../../shell/tenant';
import { Copyable } from '../../ui/Copyable';
import { Card, Failure, Notice, Page } from '../../ui/parts';
import { AttributesCard } from './AttributesCard';
import { DiagnosticsCards } from './Diagnostics';
import { ProviderCard } from './ProviderCard';
import { RulesCard } from './RulesCard';
import { ScimCard } from './ScimCard';
import { SignInRulesCard } from './SignInRulesCard';

function Addresses({ urls, provider }: Sso): VNode {
  if (!urls)
    return <Notice tone="warn">This server has no sign-in pages. Ask the operator to mount the SSO router.</Notice>;
  return (
    <Card title="To enter at your provider" lead="Register this app there, with these addresses.">
      <div class="columns">
        {provider?.protocol !== 'oidc' && (
          <>
            <Copyable label="SAML entity ID, and metadata" value={urls.entityId} />
            <Copyable label="SAML reply (ACS) URL" value={urls.acsUrl} />
            <Copyable label="SAML logout URL" value={urls.logoutUrl} />
          </>
        )}
        {provider?.protocol !== 'saml' && (
          <>
            <Copyable label="OpenID Connect redirect URI, also after logout" value={urls.redirectUri} />
            <Copyable label="OpenID Connect back-channel logout URL" value={urls.backChannelLogoutUrl} />
          </>
        )}
        {provider && <Copyable label="Where your people sign in" value={urls.loginUrl} />}
      </div>
    </Card>
  );
}

export function SsoPage(): VNode {
  const { name } = useTenant();
  const { data: sso, error } = useLoad(() => get('getSso', { tenant: name }), []);
  return (
    <Page title="Sign-in" lead="Your people sign in at your own identity provider, such as Entra ID, Okta or Google.">
      <Failure error={error} />
      {sso && (
        <>
          <ProviderCard {...sso} />
          <Addresses {...sso} />
          {sso.settings && <SignInRulesCard settings={sso.settings} />}
          {sso.settings && <RulesCard settings={sso.settings} />}
          {sso.settings && <AttributesCard settings={sso.settings} />}
          <ScimCard />
          {sso.settings && <DiagnosticsCards />}
        </>
      )}
    </Page>
  );
}
