import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useLoad } from '../../api/hooks';
import { get, make } from '../../api/http';
import type { ScimGroup } from '../../api/types';
import { finish, openDialog } from '../../shell/overlays';
import { useTenant } from '../../shell/tenant';
import { ChangeButton } from '../../ui/ChangeButton';
import { Copyable } from '../../ui/Copyable';
import { Dialog } from '../../ui/Dialog';
import { TextField, TimeField } from '../../ui/fields';
import { Name } from '../../ui/Name';
import { PagedList } from '../../ui/PagedList';
import { Card, Failure, Notice } from '../../ui/parts';
import { SecretDialog } from '../../ui/SecretDialog';
import { KeyRow } from '../keys/KeyRow';
import { ScimOmissions } from './ScimOmissions';

function IssueDialog(): VNode {
  const { name } = useTenant();
  const [label, setLabel] = useState('');
  const [expiresAt, setExpiresAt] = useState<string>();

  async function issue(): Promise<void> {
    const body = { label: label.trim() || undefined, expiresAt };
    const { key } = await make('issueScimKey', { tenant: name, ...body });
    finish('The SCIM key is issued.');
    openDialog(
      <SecretDialog title="Your new SCIM key" label="SCIM key" secret={key}>
        <small>Entra ID calls it the secret token, and Okta the bearer token.</small>
      </SecretDialog>,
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

function Groups(): VNode {
  const { name } = useTenant();
  return (
    <PagedList<ScimGroup>
      noun="groups"
      load={(page) => get('listScimGroups', { tenant: name, ...page })}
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
  const { data, error } = useLoad(() => get('listScimKeys', { tenant: name }), []);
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
              <KeyRow key={key.id} list="scim-keys" {...key} />
            ))}
          </ul>
          <Groups />
          <ScimOmissions />
        </>
      )}
    </Card>
  );
}
