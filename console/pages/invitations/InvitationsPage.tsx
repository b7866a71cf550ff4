import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { get, make, request } from '../../api/http';
import { findNames } from '../../api/policy';
import type { Invitation } from '../../api/types';
import { ChangeDialog } from '../../changes/ChangeDialog';
import { timeInWords } from '../../format';
import { inWords, type Resource, withResource } from '../../names';
import { ResourceField } from '../../resources/ResourceField';
import { finish, openDialog } from '../../shell/overlays';
import { useTenant } from '../../shell/tenant';
import { ChangeButton } from '../../ui/ChangeButton';
import { Dialog } from '../../ui/Dialog';
import { Expiry } from '../../ui/Expiry';
import { TimeField } from '../../ui/fields';
import { Icon } from '../../ui/Icon';
import { Name } from '../../ui/Name';
import { PagedList } from '../../ui/PagedList';
import { Empty, Page } from '../../ui/parts';
import { Picker } from '../../ui/Picker';
import { SecretDialog } from '../../ui/SecretDialog';
import { Exposure } from '../trusts/Exposure';
import { invitationLink } from './AcceptInvitation';

function InviteDialog(): VNode {
  const tenant = useTenant().name;
  const [role, setRole] = useState('');
  const [on, setOn] = useState<Resource>();
  const [expiresAt, setExpiresAt] = useState<string>();

  async function invite(): Promise<void> {
    const body = { role: withResource(role.trim(), on), expiresAt };
    const { token } = await make('invite', { tenant, ...body });
    finish('The invitation is ready.');
    openDialog(
      <SecretDialog title="Your invitation" label="Link to send" secret={invitationLink(token)}>
        <p>Whoever uses it first gets the role, so send it to one person.</p>
        <Exposure scope={[body.role]} />
      </SecretDialog>,
    );
  }

  return (
    <Dialog title="Invite somebody" submit="Make the invitation" onSubmit={invite}>
      <div class="fields">
        <Picker
          label="To this role"
          required
          value={role}
          onChange={setRole}
          find={(q) => findNames(tenant, tenant, ['role'], q)}
        />
        <ResourceField role={role.trim()} value={on} onChange={setOn} />
        <TimeField
          label="Must be used by (optional)"
          hint="Otherwise within 7 days. The membership itself has no end."
          value={expiresAt}
          onChange={setExpiresAt}
        />
      </div>
    </Dialog>
  );
}

function InvitationRow({ id, role, maker, createdAt, expiresAt }: Invitation): VNode {
  const revoke = (
    <ChangeDialog
      title="Revoke this invitation?"
      confirm="Revoke the invitation"
      done="The invitation is revoked."
      summary="Its link stops working."
      changes={request('revokeInvitation', { tenant: useTenant().name, id })}
      isDangerous
    />
  );
  return (
    <li>
      <div class="sentence">
        <span class="soft">To</span> <Name name={role} linked /> <Expiry at={expiresAt} />
        <small class="was">
          Made by <bdi>{maker ?? 'the operator or an app'}</bdi> on {timeInWords(createdAt)}
        </small>
      </div>
      <ChangeButton
        look="quiet risky"
        label={`Revoke the invitation to ${inWords(role)} of ${timeInWords(createdAt)}`}
        opens={revoke}
      >
        Revoke
      </ChangeButton>
    </li>
  );
}

export function InvitationsPage(): VNode {
  const { name } = useTenant();
  return (
    <Page
      title="Invitations"
      lead="An invitation is a link that makes one person a member of one of your roles. They may be from any tenant."
      actions={
        <ChangeButton look="primary" opens={<InviteDialog />}>
          <Icon name="plus" /> Invite somebody
        </ChangeButton>
      }
    >
      <div class="card">
        <PagedList<Invitation>
          noun="invitations"
          isCounted
          load={(page) => get('listInvitations', { tenant: name, ...page })}
          empty={
            <Empty icon="invitations">No invitation is open. Those that were accepted are in the audit trail.</Empty>
          }
        >
          {(invitations) => (
            <ul class="rows">
              {invitations.map((each) => (
                <InvitationRow key={each.id} {...each} />
              ))}
            </ul>
          )}
        </PagedList>
      </div>
    </Page>
  );
}
