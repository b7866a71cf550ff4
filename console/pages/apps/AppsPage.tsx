import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { get } from '../../api/http';
import type { Tenant } from '../../api/types';
import { type Basis, isSame } from '../../changes/basis';
import { ChangeDialog } from '../../changes/ChangeDialog';
import { useTenant } from '../../shell/tenant';
import { ChangeButton } from '../../ui/ChangeButton';
import { TextField } from '../../ui/fields';
import { Icon } from '../../ui/Icon';
import { Empty, Page } from '../../ui/parts';

/** The list is replaced whole. */
function basisOf({ name, redirectUris }: Tenant): Basis {
  return async () => isSame((await get('getTenant', { tenant: name })).redirectUris, redirectUris);
}

function AddDialog(): VNode {
  const tenant = useTenant();
  const [typed, setTyped] = useState('');
  const address = typed.trim();
  return (
    <ChangeDialog
      title="Add an app address"
      confirm="Add the address"
      done="The address is added."
      summary={`Whoever runs ${address} can act at ${tenant.name} for each person who signs in there. Add only apps that you trust.`}
      basis={basisOf(tenant)}
      changes={[{ op: 'configure', redirectUris: [...(tenant.redirectUris ?? []), address] }]}
    >
      <TextField
        label="Address"
        hint="The app's makers may call it the redirect URI or the callback URL. It must match exactly."
        placeholder="https://shop.example/_cttm/callback"
        required
        value={typed}
        onChange={setTyped}
      />
    </ChangeDialog>
  );
}

export function AppsPage(): VNode {
  const tenant = useTenant();
  const { redirectUris: addresses = [] } = tenant;
  const removal = (address: string): VNode => (
    <ChangeDialog
      title="Remove this address?"
      confirm="Remove the address"
      done="The address is removed."
      summary={`Nobody can sign in to the app at ${address} any more.`}
      basis={basisOf(tenant)}
      changes={[{ op: 'configure', redirectUris: addresses.filter((each) => each !== address) }]}
      isDangerous
    />
  );
  return (
    <Page
      title="App addresses"
      lead="After people sign in, they are sent back to the app that asked. That works only for the addresses listed here."
      actions={
        <ChangeButton look="primary" opens={<AddDialog />}>
          <Icon name="plus" /> Add an address
        </ChangeButton>
      }
    >
      <div class="card">
        {addresses.length === 0 && (
          <Empty icon="apps">None. You need one only for an app of yours that runs at an address of its own.</Empty>
        )}
        <ul class="rows">
          {addresses.map((address) => (
            <li key={address}>
              <code>{address}</code>
              <ChangeButton look="quiet risky" label={`Remove ${address}`} opens={removal(address)}>
                Remove
              </ChangeButton>
            </li>
          ))}
        </ul>
      </div>
    </Page>
  );
}
