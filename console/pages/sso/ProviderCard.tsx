import type { VNode } from 'preact';
import { warningForAdmins } from '../../api/advice';
import type { Sso } from '../../api/sso';
import { ChangeDialog } from '../../changes/ChangeDialog';
import { useTenant } from '../../shell/tenant';
import { ChangeButton } from '../../ui/ChangeButton';
import { Expiry } from '../../ui/Expiry';
import { Card, Notice } from '../../ui/parts';
import { lapseInWords } from './lapse';
import { ProviderDialog } from './ProviderDialog';
import { request } from '../../api/http';

export function ProviderCard({ provider, settings, domains, warnings }: Sso): VNode {
  const { name } = useTenant();
  if (!provider || !settings) {
    const connect = (
      <ChangeButton look="primary" opens={<ProviderDialog />}>
        Connect a provider
      </ChangeButton>
    );
    const lead = 'None is connected. Register this app at your provider, and give its metadata or its issuer here.';
    return <Card title="Your provider" lead={lead} actions={connect} />;
  }

  const disconnect = (
    <ChangeDialog
      title="Disconnect the provider?"
      confirm="Disconnect it"
      done="The provider is disconnected."
      summary="None of your people can sign in, you included, until a provider is connected again. Those who are signed in now stay so."
      changes={request('removeSso', { tenant: name })}
      isDangerous
    />
  );
  const actions = (
    <>
      <ChangeButton opens={<ProviderDialog current={settings} />}>Edit</ChangeButton>
      <ChangeButton look="risky" opens={disconnect}>
        Disconnect
      </ChangeButton>
    </>
  );
  return (
    <Card title="Your provider" actions={actions}>
      {warnings.map((warning) => (
        <Notice key={warning} tone="warn">
          {warningForAdmins(warning)}
        </Notice>
      ))}
      <dl class="facts">
        <dt>{provider.protocol === 'saml' ? 'SAML provider' : 'OpenID Connect issuer'}</dt>
        <dd>{provider.id}</dd>
        {settings.saml?.metadataUrl && [<dt>Metadata comes from</dt>, <dd>{settings.saml.metadataUrl}</dd>]}
        <dt>Users are named by</dt>
        <dd>{settings.userAttribute ?? (provider.protocol === 'saml' ? 'The NameID' : 'The sub claim')}</dd>
        <dt>New people</dt>
        <dd>{settings.createUsers ? 'Become users when they first sign in' : 'Must be added as users first'}</dd>
        <dt>Roles from rules</dt>
        <dd>{lapseInWords(settings.lapseAfterMs)}</dd>
        <dt>E-mail domains</dt>
        <dd>
          {domains?.join(', ') ?? 'None. Once the operator confirms yours, people can type their address to sign in.'}
        </dd>
        {provider.certificates?.map(({ subject, fingerprint, expiresAt }) => [
          <dt>Certificate</dt>,
          <dd>
            {subject} <Expiry at={expiresAt} />
            <small class="was">
              <code>{fingerprint}</code>
            </small>
          </dd>,
        ])}
      </dl>
    </Card>
  );
}
