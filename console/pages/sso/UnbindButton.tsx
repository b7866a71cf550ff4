import type { VNode } from 'preact';
import { ChangeDialog } from '../../changes/ChangeDialog';
import { useTenant } from '../../shell/tenant';
import { ChangeButton } from '../../ui/ChangeButton';
import { Name } from '../../ui/Name';
import { request } from '../../api/http';
import { partsOf } from '../../names';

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
      changes={request('unbindUser', { tenant: name, name: partsOf(user).local })}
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
