import type { VNode } from 'preact';
import { useLoad } from '../../api/hooks';
import { get } from '../../api/http';
import { ChangeDialog } from '../../changes/ChangeDialog';
import { partsOf } from '../../names';
import { useTenant } from '../../shell/tenant';
import { ChangeButton } from '../../ui/ChangeButton';
import { Name } from '../../ui/Name';
import { Card, Failure } from '../../ui/parts';

const STATES = {
  admin: 'An admin has suspended this user. It holds nothing, and cannot sign in.',
  provisioning: 'Your provider has deactivated this user. It holds nothing, and cannot sign in.',
};

export function SuspendDialog({ user }: { user: string }): VNode {
  return (
    <ChangeDialog
      title="Suspend this user?"
      confirm="Suspend the user"
      done="The user is suspended."
      summary={
        <>
          <Name name={user} /> is signed out, cannot sign in, and holds nothing in any tenant. Its keys stop working.
          Its grants and keys stay, and work again if you resume it.
        </>
      }
      changes={[{ op: 'updateUser', user, suspended: true }]}
      isDangerous
    />
  );
}

function ResumeDialog({ user, by }: { user: string; by: keyof typeof STATES }): VNode {
  return (
    <ChangeDialog
      title="Resume this user?"
      confirm="Resume the user"
      done="Your suspension is lifted."
      summary={
        <>
          <Name name={user} /> can sign in again, and its grants and keys work again.
          {by === 'provisioning' && ' Your provider will suspend it anew, unless you also activate the person there.'}
        </>
      }
      changes={[{ op: 'updateUser', user, suspended: false }]}
    />
  );
}

export function Suspension({ user }: { user: string }): VNode {
  const path = `tenants/${useTenant().name}/sso/users/${encodeURIComponent(partsOf(user).local)}`;
  const { data, error } = useLoad(() => get<{ suspendedBy?: keyof typeof STATES; scimId?: string }>(path), []);
  if (!data) return <Failure error={error} />;
  const by = data.suspendedBy;
  if (by) {
    const resume = <ChangeButton opens={<ResumeDialog user={user} by={by} />}>Resume</ChangeButton>;
    return <Card title="Suspended" lead={STATES[by]} actions={resume} />;
  }
  const suspend = (
    <ChangeButton look="risky" opens={<SuspendDialog user={user} />}>
      Suspend
    </ChangeButton>
  );
  const lead = data.scimId
    ? 'Your provider suspends this user when the person leaves.'
    : 'Suspend a person who leaves.';
  return <Card title="Active" lead={lead} actions={suspend} />;
}
