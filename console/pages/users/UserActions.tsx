import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { findNames } from '../../api/policy';
import type { Member } from '../../api/types';
import { ChangeDialog } from '../../changes/ChangeDialog';
import { counted } from '../../format';
import { type Resource, tenantOf, withResource } from '../../names';
import { ResourceField } from '../../resources/ResourceField';
import { useTenant } from '../../shell/tenant';
import { ChangeButton } from '../../ui/ChangeButton';
import { Name, Names } from '../../ui/Name';
import { Picker } from '../../ui/Picker';
import { RemoveButton } from '../names/RemoveButton';
import { SuspensionButton } from './Suspension';

interface Props {
  people: Member[];
}

const namesOf = (people: Member[]): string[] => people.map(({ user }) => user);
const rolesOf = ({ roles, conditional = [] }: Member): string[] => [...roles, ...conditional];

function RoleDialog({ people, isGiving }: Props & { isGiving: boolean }): VNode {
  const tenant = useTenant().name;
  const [typed, setTyped] = useState('');
  const [on, setOn] = useState<Resource>();
  const what = withResource(typed.trim(), on);
  // Granting again would lift the end of a membership that is there.
  const lacking = people.filter((each) => !rolesOf(each).some((role) => role.toLowerCase() === what.toLowerCase()));
  const held = [...new Set(people.flatMap(rolesOf))];
  return (
    <ChangeDialog
      title={`${isGiving ? 'Give a role to' : 'Take a role from'} ${counted(people.length, 'user')}`}
      confirm={isGiving ? 'Give the role' : 'Take the role'}
      done={`The role is ${isGiving ? 'given' : 'taken away'}.`}
      summary={
        <>
          {isGiving ? 'Give' : 'Take'} <Name name={what} /> {isGiving ? 'to' : 'from'}{' '}
          <Names names={namesOf(people)} most={6} />
        </>
      }
      changes={
        isGiving
          ? namesOf(lacking).map((to) => ({ op: 'grant', what, to }))
          : namesOf(people).map((from) => ({ op: 'revoke', what, from }))
      }
    >
      <Picker
        label="Role"
        required
        value={typed}
        onChange={setTyped}
        find={async (q) =>
          isGiving
            ? findNames(tenant, tenant, ['role'], q)
            : held.filter((role) => role.toLowerCase().includes(q.toLowerCase()))
        }
      />
      {isGiving && <ResourceField role={typed.trim()} value={on} onChange={setOn} />}
    </ChangeDialog>
  );
}

/** What can be done with several users at once. A guest's account is its home tenant's to suspend or remove. */
export function UserActions({ people }: Props): VNode {
  const tenant = useTenant().name;
  const areOurs = people.every(({ user }) => tenantOf(user) === tenant);
  return (
    <>
      <ChangeButton opens={<RoleDialog people={people} isGiving />}>Give a role</ChangeButton>
      <ChangeButton opens={<RoleDialog people={people} isGiving={false} />}>Take a role</ChangeButton>
      {areOurs && (
        <>
          <SuspensionButton users={namesOf(people.filter((each) => !each.suspended))} suspended />
          <SuspensionButton users={namesOf(people.filter((each) => each.suspended))} suspended={false} />
          <RemoveButton names={namesOf(people)} label="Remove the selected users" />
        </>
      )}
    </>
  );
}
