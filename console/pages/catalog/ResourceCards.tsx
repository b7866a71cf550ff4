import type { VNode } from 'preact';
import type { Catalog } from '../../api/types';
import { fullName } from '../../names';
import { useResourceTypes } from '../../resources/types';
import { useTenant } from '../../shell/tenant';
import { Condition } from '../../ui/Condition';
import { Name, Names } from '../../ui/Name';
import { Card } from '../../ui/parts';

export function TypesCard(): VNode | null {
  const tenant = useTenant().name;
  const types = useResourceTypes();
  if (types.length === 0) return null;
  return (
    <Card
      title="Kinds of resource"
      lead="A role on one resource gives only these permissions, and only for it and what lies in it."
    >
      <ul class="rows">
        {types.map(({ name, permissions, in: within }) => (
          <li key={name}>
            <div class="sentence">
              <b>{name}</b>{' '}
              {Object.keys(within).length > 0 && <span class="soft">lies in: {Object.keys(within).join(', ')} </span>}
              <Names names={permissions.map((local) => fullName('permission', local, tenant))} />
            </div>
          </li>
        ))}
      </ul>
    </Card>
  );
}

export function OwnConditionsCard({ catalog }: { catalog: Catalog }): VNode | null {
  const tenant = useTenant().name;
  const conditional = catalog.permissions.filter((each) => typeof each !== 'string');
  if (conditional.length === 0) return null;
  return (
    <Card title="Permissions with a condition" lead="It must be met whichever role gives the permission.">
      <ul class="rows">
        {conditional.map(({ name, when }) => (
          <li key={name}>
            <div class="sentence">
              <Name name={fullName('permission', name, tenant)} linked /> <Condition when={when} />
            </div>
          </li>
        ))}
      </ul>
    </Card>
  );
}
