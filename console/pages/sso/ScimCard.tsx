import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useLoad } from '../../api/hooks';
import { get, send } from '../../api/http';
import type { ScimGroup, ScimKey } from '../../api/types';
import { ChangeDialog } from '../../changes/ChangeDialog';
import { timeInWords } from '../../format';
import { finish, openDialog } from '../../shell/overlays';
import { useTenant } from '../../shell/tenant';
import { ChangeButton } from '../../ui/ChangeButton';
import { Copyable } from '../../ui/Copyable';
import { Dialog } from '../../ui/Dialog';
import { Expiry } from '../../ui/Expiry';
import { TextField, TimeField } from '../../ui/fields';
import { Name } from '../../ui/Name';
import { PagedList } from '../../ui/PagedList';
import { Card, Failure, Notice } from '../../ui/parts';

function IssueDialog(): VNode {
  const { name } = useTenant();
  const [label, setLabel] = useState('');
  const [expiresAt, setExpiresAt] = useState<string>();

  async function issue(): Promise<void> {
    const body = { label: label.trim() || undefined, expiresAt };
    const { key } = await send<{ key: string }>({ method: 'POST', path: `tenants/${name}/scim-keys`, body });
    finish('The SCIM key is issued.');
    openDialog(
      <Dialog title="Your new SCIM key">
        <div class="fields">
          <Notice tone="warn">Copy it now. It is not stored, and cannot be shown again.</Notice>
          <Copyable label="SCIM key" value={key} />
          <small>Entra ID calls it the secret token, and Okta the bearer token.</small>
        </div>
      </Dialog>,
    );
  }

  return (
    <Dialog title="Issue a SCIM key" submit="Issue the key" onSubmit={issue}>
      <div class="fields">
        <Notice tone="warn">
          Whoever has it can add, suspend and remove users of {name}, admins included. Give it only to your provider.
        </Notice>
        <TextField label="What it is for (optional)" value={label} onChange={setLabel} />
        <TimeField label="Ends (optional)" value={expiresAt} onChange={setExpiresAt} />
      </div>
    </Dialog>
  );
}

function KeyRow({ id, label, createdAt, expiresAt }: ScimKey): VNode {
  const revoke = (
    <ChangeDialog
      title="Revoke this SCIM key?"
      confirm="Revoke the key"
      done="The SCIM key is revoked."
      summary="Until your provider has another, it cannot tell this app who has left. Users and groups stay as they are."
      changes={{ method: 'DELETE', path: `tenants/${useTenant().name}/scim-keys/${id}` }}
      isDangerous
    />
  );
  return (
    <li>
      <div class="sentence">
        <b>
          <bdi>{label ?? 'A SCIM key'}</bdi>
        </b>{' '}
        <Expiry at={expiresAt} />
        <small class="was">
          <code>{id}</code> · issued {timeInWords(createdAt)}
        </small>
      </div>
      <ChangeButton look="quiet risky" label={`Revoke the SCIM key ${label ?? id}`} opens={revoke}>
        Revoke
      </ChangeButton>
    </li>
  );
}

function Groups(): VNode {
  const { name } = useTenant();
  return (
    <PagedList<ScimGroup>
      noun="groups"
      load={(page) => get(`tenants/${name}/scim-groups`, page)}
      empty={<p class="none">Your provider has sent no groups yet.</p>}
    >
      {(groups) => (
        <ul class="rows">
          {groups.map(({ id, displayName, role }) => (
            <li key={id}>
              <div class="sentence">
                The group <bdi>“{displayName}”</bdi> is the role <Name name={role} linked />
              </div>
            </li>
          ))}
        </ul>
      )}
    </PagedList>
  );
}

export function ScimCard(): VNode {
  const { name } = useTenant();
  const { data, error } = useLoad(() => get<{ items: ScimKey[]; url?: string }>(`tenants/${name}/scim-keys`), []);
  return (
    <Card
      title="Provisioning (SCIM)"
      lead="Your provider adds people, and suspends those who leave. Each of its groups becomes a role, to which you give other roles."
      actions={<ChangeButton opens={<IssueDialog />}>Issue a SCIM key</ChangeButton>}
    >
      <Failure error={error} />
      {data?.url && <Copyable label="SCIM URL" value={data.url} />}
      {data && !data.url && (
        <p class="soft">
          Ask the operator for the SCIM URL. It ends in <code>/tenants/{name}/scim/v2</code>.
        </p>
      )}
      {data?.items.length === 0 && <p class="none">Off, since there is no key.</p>}
      {data?.items[0] && (
        <>
          <ul class="rows">
            {data.items.map((key) => (
              <KeyRow key={key.id} {...key} />
            ))}
          </ul>
          <Groups />
        </>
      )}
    </Card>
  );
}
