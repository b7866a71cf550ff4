import type { VNode } from 'preact';
import { useLoad } from '../../api/hooks';
import { listGrants } from '../../api/policy';
import { counted } from '../../format';
import { kindOf } from '../../names';
import { useTenant } from '../../shell/tenant';
import { Condition } from '../../ui/Condition';
import { Name, Names } from '../../ui/Name';
import { Failure, Notice } from '../../ui/parts';

const MOST_ROLES = 5;
const MOST_GRANTS = 12;

function Carried({ role }: { role: string }): VNode {
  const { name } = useTenant();
  const { data, error } = useLoad(() => listGrants(name, { to: role, limit: MOST_GRANTS }), [role]);
  if (!data) return <Failure error={error} />;
  const names = [...new Set(data.items.map(({ what }) => what))];
  return (
    <p>
      <Name name={role} /> carries {names.length > 0 ? <Names names={names} /> : 'nothing yet'}
      {data.next && ' and more'}
      {names.some((each) => kindOf(each) === 'role') && ', with all that those roles inherit'}.
      {data.items.map(
        ({ what, when }) =>
          when && (
            <span key={what}>
              {' '}
              <Name name={what} /> <Condition when={when} />
            </span>
          ),
      )}
    </p>
  );
}

/** What sharing some names lays open. A preview cannot show it, since a trust alone gives nobody anything. */
export function Exposure({ scope }: { scope: string[] | undefined }): VNode | null {
  if (!scope) return <Notice tone="warn">This covers every role and permission that you create, now or later.</Notice>;
  const roles = scope.filter((name) => kindOf(name) === 'role');
  if (roles.length === 0) return null;
  return (
    <Notice tone="plain">
      {roles.slice(0, MOST_ROLES).map((role) => (
        <Carried key={role} role={role} />
      ))}
      {roles.length > MOST_ROLES && <p>And {counted(roles.length - MOST_ROLES, 'more role')}.</p>}
      <small>What you add to a shared role later is shared too.</small>
    </Notice>
  );
}
