import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { listPeople } from '../../api/people';
import { findNames } from '../../api/policy';
import type { Filter, Member } from '../../api/types';
import { tenantOf } from '../../names';
import { useKept } from '../../route';
import { useTenant } from '../../shell/tenant';
import { SelectField } from '../../ui/fields';
import { Name, Names } from '../../ui/Name';
import { PagedList } from '../../ui/PagedList';
import { Badge, Empty } from '../../ui/parts';
import { Picker } from '../../ui/Picker';
import { SelectionBar, Tick, useSelection } from '../../ui/selection';
import { RemoveButton } from '../names/RemoveButton';
import { UserActions } from './UserActions';

const GROUPS: [Filter<'listMembers', 'among'>, string][] = [
  ['own', 'Our users'],
  ['roleless', 'Our users with no role'],
  ['suspended', 'Suspended users'],
  ['guests', 'Guests from other tenants'],
];

function Person({ user, label, roles, conditional, suspended }: Member): VNode {
  return (
    <div class="person">
      <div>
        <Name name={user} linked /> <bdi>{label}</bdi> {suspended && <Badge tone="warn">Suspended</Badge>}
      </div>
      <div>
        {roles.length > 0 ? <Names names={roles} most={3} /> : !conditional && <small>No role</small>}{' '}
        {conditional && (
          <>
            <small>under a condition:</small> <Names names={conditional} most={3} />
          </>
        )}
      </div>
    </div>
  );
}

export function UserList(): VNode {
  const tenant = useTenant().name;
  const [among, setAmong] = useKept<Filter<'listMembers', 'among'>>('among', 'own');
  const [role, setRole] = useKept('role', '');
  const [typedRole, setTypedRole] = useState(role);
  const selection = useSelection<Member>(({ user }) => user);

  const filters = (
    <>
      <SelectField label="Show" value={among} onChange={setAmong} options={GROUPS} />
      <Picker
        label="In the role"
        value={typedRole}
        onChange={(text) => {
          setTypedRole(text);
          setRole('');
        }}
        onPick={(name) => {
          setTypedRole(name);
          setRole(name);
        }}
        find={(q) => findNames(tenant, tenant, ['role'], q)}
      />
    </>
  );
  const empty = (
    <Empty icon="user">
      {among === 'own' && !role
        ? 'No users yet. Add one by name, or connect your sign-in so they add themselves.'
        : 'Nobody fits.'}
    </Empty>
  );
  return (
    <PagedList
      noun="users"
      isCounted
      {...{ filters, empty }}
      inputs={[among, role]}
      load={(page) => listPeople(tenant, { ...page, among: among || undefined, role: role || undefined })}
    >
      {(people) => (
        <>
          <SelectionBar selection={selection} page={people}>
            <UserActions people={selection.items} />
          </SelectionBar>
          <ul class="rows">
            {people.map((person) => (
              <li key={person.user}>
                <Tick selection={selection} item={person} name={person.user} />
                <Person {...person} />
                {tenantOf(person.user) === tenant && <RemoveButton names={[person.user]} look="quiet" />}
              </li>
            ))}
          </ul>
        </>
      )}
    </PagedList>
  );
}
