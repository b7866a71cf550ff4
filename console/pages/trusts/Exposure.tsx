import type { VNode } from 'preact';
import { wholeOf } from '../../../src/policy/facts/names';
import { useLoad } from '../../api/hooks';
import { listGrants } from '../../api/policy';
import { counted } from '../../format';
import { kindOf, partsOf, resourceOf, tenantOf } from '../../names';
import { permissionsOn, useResourceTypes } from '../../resources/types';
import { useTenant } from '../../shell/tenant';
import { Condition } from '../../ui/Condition';
import { Name, Names } from '../../ui/Name';
import { Failure, Notice } from '../../ui/parts';

const MOST_ROLES = 5;
const MOST_GRANTS = 12;

function Carried({ role }: { role: string }): VNode {
  const { name } = useTenant();
  const { data, error } = useLoad(() => listGrants(name, { to: wholeOf(role), limit: MOST_GRANTS }), [role]);
  const types = useResourceTypes();
  if (!data) return <Failure error={error} />;
  const on = resourceOf(role);
  const given = on && permissionsOn(types, on.type);
  const isCarried = (what: string): boolean =>
    !given ||
    (tenantOf(what) === name && !resourceOf(what) && (kindOf(what) === 'role' || given.includes(partsOf(what).local)));
  const grants = data.items.filter(({ what }) => isCarried(what));
  const names = [...new Set(grants.map(({ what }) => what))];
  return (
    <p>
      <Name name={role} /> carries {names.length > 0 ? <Names names={names} /> : 'nothing yet'}
      {data.next && ' and more'}
      {names.some((each) => kindOf(each) === 'role') && ', with all that those roles inherit'}
      {on && `, only for that ${on.type} and what lies in it`}.
      {grants.map(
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
