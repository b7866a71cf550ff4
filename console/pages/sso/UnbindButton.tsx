import type { VNode } from 'preact';
import { ChangeDialog } from '../../changes/ChangeDialog';
import { useTenant } from '../../shell/tenant';
import { ChangeButton } from '../../ui/ChangeButton';
import { Name } from '../../ui/Name';

export function UnbindButton({ user, isDeleted }: { user: string; isDeleted: boolean }): VNode {
  const { name } = useTenant();
  const dialog = (
    <ChangeDialog
      title={isDeleted ? 'Let this person in without SCIM?' : 'Is it the same person?'}
      confirm="Unbind the user"
      done="The user is unbound. They can sign in again."
      summary={
        isDeleted ? (
          <>
            Your provider deleted <Name name={user} />. After this, that no longer keeps the person from signing in.
          </>
        ) : (
          <>
            Whoever next signs in under this name becomes <Name name={user} />, with all that it holds here and in other
            tenants. If the name has gone to a new person, remove the user instead.
          </>
        )
      }
      changes={{
        method: 'DELETE',
        path: `tenants/${name}/sso/users/${encodeURIComponent(user.slice(0, user.lastIndexOf('@')))}/binding`,
      }}
      isDangerous
    />
  );
  return (
    <div class="actions">
      <ChangeButton look="risky" label={`Unbind ${user}`} opens={dialog}>
        Unbind
      </ChangeButton>
    </div>
  );
}
