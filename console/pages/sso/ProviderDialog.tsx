import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { SsoSettings } from '../../api/sso';
import { useTenant } from '../../shell/tenant';
import { CheckField, SelectField, TextField } from '../../ui/fields';
import { fromDays, inDays, PROPOSED_LAPSE_MS } from './lapse';
import { OidcFields, SamlFields } from './ProtocolFields';
import { SsoDialog } from './SsoDialog';

export function ProviderDialog({ current }: { current?: SsoSettings }): VNode {
  const { name } = useTenant();
  const [protocol, setProtocol] = useState(current?.oidc ? 'oidc' : 'saml');
  const [saml, setSaml] = useState(current?.saml ?? {});
  const [oidc, setOidc] = useState(current?.oidc ?? { issuer: '', clientId: '' });
  const [userAttribute, setUserAttribute] = useState(current?.userAttribute ?? '');
  const [createUsers, setCreateUsers] = useState(current?.createUsers ?? true);
  const [lapses, setLapses] = useState(!current || current.lapseAfterMs !== undefined);
  const [lapseAfterMs, setLapseAfterMs] = useState(current?.lapseAfterMs ?? PROPOSED_LAPSE_MS);
  const [days, setDays] = useState(String(inDays(lapseAfterMs)));

  const settings: SsoSettings = {
    ...(protocol === 'saml' ? { saml: { ...saml, metadata: saml.metadataUrl ? undefined : saml.metadata } } : { oidc }),
    userAttribute: userAttribute.trim() || undefined,
    createUsers,
    signInRules: current?.signInRules,
    roleRules: current?.roleRules,
    attributes: current?.attributes,
    lapseAfterMs: lapses ? lapseAfterMs : undefined,
  };

  return (
    <SsoDialog
      title={current ? 'Edit the provider' : 'Connect a provider'}
      confirm="Save the provider"
      done="The provider is saved."
      summary={`This provider will vouch for every user of ${name}, admins included.`}
      from={current}
      to={settings}
    >
      <SelectField
        label="Protocol"
        value={protocol}
        onChange={setProtocol}
        options={[
          ['saml', 'SAML'],
          ['oidc', 'OpenID Connect'],
        ]}
      />
      {protocol === 'saml' ? (
        <SamlFields value={saml} onChange={setSaml} />
      ) : (
        <OidcFields value={oidc} onChange={setOidc} />
      )}
      <TextField
        label="Attribute that names the user (optional)"
        hint={`One that people cannot edit. Without one, the ${protocol === 'saml' ? 'NameID' : 'sub claim'} is used.`}
        value={userAttribute}
        onChange={setUserAttribute}
      />
      <CheckField label="Create a user when somebody first signs in" value={createUsers} onChange={setCreateUsers} />
      <CheckField
        label="Let roles from rules lapse"
        hint="Recommended. Otherwise somebody who leaves, and never signs in again, keeps them."
        value={lapses}
        onChange={setLapses}
      />
      {lapses && (
        <TextField
          label="Days after the last sign-in"
          required
          pattern="\d{1,4}(\.\d+)?"
          value={days}
          onChange={(text) => {
            setDays(text);
            setLapseAfterMs(fromDays(Number(text) || 0));
          }}
        />
      )}
    </SsoDialog>
  );
}
