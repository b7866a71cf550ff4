import type { VNode } from 'preact';
import { useLoad } from '../../api/hooks';
import { get } from '../../api/http';
import { ChangeDialog } from '../../changes/ChangeDialog';
import { counted } from '../../format';
import { useTenant } from '../../shell/tenant';
import { ChangeButton } from '../../ui/ChangeButton';
import { Names } from '../../ui/Name';
import { Card, Failure } from '../../ui/parts';
import { partsOf } from '../../names';

interface Props {
  users: string[];
  /** What they are to be. */
  suspended: boolean;
}

export function SuspensionDialog({ users, suspended }: Props): VNode {
  const verb = suspended ? 'Suspend' : 'Resume';
  const isOne = users.length === 1;
  return (
    <ChangeDialog
      title={`${verb} ${isOne ? 'this user' : counted(users.length, 'user')}?`}
      confirm={`${verb} ${isOne ? 'the user' : 'them'}`}
      done={suspended ? `The ${isOne ? 'user is' : 'users are'} suspended.` : 'Your suspension is lifted.'}
      summary={
        <>
          <Names names={users} most={4} />{' '}
          {suspended
            ? 'will be signed out, cannot sign in, and can do nothing in any tenant. Roles and keys are kept, and work again after “Resume”.'
            : 'can sign in again, with the same roles and keys. If your provider has deactivated somebody, activate them there too, or it will suspend them anew.'}
        </>
      }
      changes={users.map((user) => ({ op: 'updateUser', user, suspended }))}
      isDangerous={suspended}
    />
  );
}

export function SuspensionButton(props: Props): VNode | null {
  if (props.users.length === 0) return null;
  return <ChangeButton opens={<SuspensionDialog {...props} />}>{props.suspended ? 'Suspend' : 'Resume'}</ChangeButton>;
}

const CAUSES = { admin: 'An admin has suspended', provisioning: 'Your provider has deactivated' };

export function SuspensionCard({ user }: { user: string }): VNode {
  const tenant = useTenant().name;
  const { data, error } = useLoad(async () => get('getSsoUser', { tenant, name: partsOf(user).local }), []);
  if (!data) return <Failure error={error} />;
  const { suspendedBy, scimId } = data;
  const ifActive = scimId ? 'Your provider suspends this user when the person leaves.' : 'Suspend a person who leaves.';
  return (
    <Card
      title={suspendedBy ? 'Suspended' : 'Active'}
      lead={suspendedBy ? `${CAUSES[suspendedBy]} this user, who can do nothing and cannot sign in.` : ifActive}
      actions={<SuspensionButton users={[user]} suspended={!suspendedBy} />}
    />
  );
}
