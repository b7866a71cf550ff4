import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { SsoSettings } from '../../api/sso';
import { CheckField, Field, type FieldProps, TextField } from '../../ui/fields';

type Props<P extends 'saml' | 'oidc'> = Pick<FieldProps<NonNullable<SsoSettings[P]>>, 'value' | 'onChange'>;

const LARGEST_FILE = 1024 * 1024;

/** The bytes go as they are: some providers save metadata in UTF-16, which only the server works out. */
async function inBase64(file: File): Promise<string> {
  return btoa(Array.from(new Uint8Array(await file.arrayBuffer()), (byte) => String.fromCharCode(byte)).join(''));
}

export function SamlFields({ value, onChange }: Props<'saml'>): VNode {
  const [entityId, setEntityId] = useState(value.entityId ?? '');

  async function read(input: HTMLInputElement): Promise<void> {
    const file = input.files?.[0];
    input.setCustomValidity(file ? 'The file is still being read.' : '');
    if (!file) return;
    const metadata = file.size <= LARGEST_FILE && (await inBase64(file).catch(() => ''));
    input.setCustomValidity(metadata ? '' : 'Choose a metadata file that is not empty, of at most 1 MiB.');
    if (metadata) onChange({ ...value, metadata, metadataUrl: undefined });
    else input.reportValidity();
  }

  return (
    <>
      <TextField
        label="Metadata URL"
        hint="The better way, where your provider has one: its new certificates are then picked up by themselves."
        value={value.metadataUrl ?? ''}
        onChange={(text) => onChange({ ...value, metadataUrl: text.trim() || undefined })}
      />
      {!value.metadataUrl && (
        <Field
          label="Metadata file"
          hint={value.metadata ? 'Choose a file only to replace it.' : 'Or else the XML file from your provider.'}
        >
          {(control) => (
            <input
              {...control}
              type="file"
              required={!value.metadata}
              onChange={(event) => read(event.currentTarget)}
            />
          )}
        </Field>
      )}
      <TextField
        label="Entity ID (optional)"
        hint="Only if the file lists several providers."
        value={entityId}
        onChange={(text) => {
          setEntityId(text);
          onChange({ ...value, entityId: text.trim() || undefined });
        }}
      />
      <CheckField
        label="Allow sign-in that starts at the provider"
        hint="For a tile in its portal. Leave it off unless you need that."
        value={value.allowUnsolicited ?? false}
        onChange={(allowUnsolicited) => onChange({ ...value, allowUnsolicited })}
      />
    </>
  );
}

export function OidcFields({ value, onChange }: Props<'oidc'>): VNode {
  const [scopes, setScopes] = useState(value.scopes?.join(' ') ?? '');
  return (
    <>
      <TextField
        label="Issuer URL"
        required
        value={value.issuer}
        onChange={(issuer) => onChange({ ...value, issuer })}
      />
      <TextField
        label="Client ID"
        required
        value={value.clientId}
        onChange={(clientId) => onChange({ ...value, clientId: clientId.trim() })}
      />
      <TextField
        label="Client secret"
        hint="It is never shown again. Leave it empty to keep the one stored for this issuer and client."
        isSecret
        value={value.clientSecret ?? ''}
        onChange={(secret) => onChange({ ...value, clientSecret: secret || undefined })}
      />
      <TextField
        label="Scopes (optional)"
        placeholder="openid profile email"
        value={scopes}
        onChange={(text) => {
          setScopes(text);
          onChange({ ...value, scopes: text.match(/\S+/g) ?? undefined });
        }}
      />
      <CheckField
        label="Sign out at the provider too"
        hint="The provider must allow the redirect URI after a logout as well."
        value={value.endSession ?? true}
        onChange={(endSession) => onChange({ ...value, endSession })}
      />
      <CheckField
        label="Ask UserInfo for more claims"
        hint="Turn it off only if the ID token has all that you need."
        value={value.userInfo ?? true}
        onChange={(userInfo) => onChange({ ...value, userInfo })}
      />
    </>
  );
}
