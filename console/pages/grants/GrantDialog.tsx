import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useLoad } from '../../api/hooks';
import { findNames, listTrusts } from '../../api/policy';
import type { Grant } from '../../api/types';
import { grantBasis } from '../../changes/basis';
import { ChangeDialog } from '../../changes/ChangeDialog';
import { ConditionField, whenFor } from '../../conditions/ConditionField';
import { hasPassed } from '../../format';
import { type Resource, tenantOf, withResource } from '../../names';
import { ResourceField } from '../../resources/ResourceField';
import { useTenant } from '../../shell/tenant';
import { canGrantUnder, type Sides, sidesOf } from '../../trusts';
import { Condition } from '../../ui/Condition';
import { SelectField, TimeField } from '../../ui/fields';
import { Name } from '../../ui/Name';
import { Picker } from '../../ui/Picker';

type Direction = Pick<Sides, 'provider' | 'consumer'>;

const idOf = ({ provider, consumer }: Direction): string => `${provider}/${consumer}`;

function inWords({ provider, consumer }: Direction): string {
  return provider === consumer ? `Inside ${provider}` : `Across a trust: from ${provider} to ${consumer}`;
}

interface Props {
  what?: string;
  to?: string;
  on?: Resource;
  across?: Direction;
  editing?: Pick<Grant, 'what' | 'to' | 'expiresAt' | 'when'>;
}

export function GrantDialog({ editing, ...given }: Props): VNode {
  const start = { ...given, ...editing };
  const us = useTenant().name;
  const [ownerOfWhat, ownerOfTo] = [start.what, start.to].map((name) => (name ? tenantOf(name) : us)) as [
    string,
    string,
  ];
  const [direction, setDirection] = useState(start.across ?? { provider: ownerOfWhat, consumer: ownerOfTo });
  const [picked, setPicked] = useState(start.what ?? '');
  const [on, setOn] = useState(start.on);
  const what = withResource(picked.trim(), on);
  const [to, setTo] = useState(start.to ?? '');
  const [expiresAt, setExpiresAt] = useState(hasPassed(editing?.expiresAt) ? undefined : editing?.expiresAt);
  const [when, setWhen] = useState(editing?.when ?? '');
  const { data: trusts } = useLoad(() => listTrusts(us, { limit: 1_000 }), []);

  const crossings = (trusts?.items ?? []).filter((trust) => canGrantUnder(trust, us)).map(sidesOf);
  const directions = new Map(
    [{ provider: us, consumer: us }, ...crossings, direction].map((each) => [idOf(each), each]),
  );
  const { provider, consumer } = direction;

  function turn(id: string): void {
    const next = directions.get(id) as Direction;
    if (next.provider !== provider) setPicked('');
    if (next.consumer !== consumer) setTo('');
    setDirection(next);
  }

  const grant = { what, to: to.trim(), when: whenFor(when, editing?.when) };
  const toHint =
    consumer !== us
      ? `If the trust does not let you list ${consumer}'s names, type one in full, such as name#${consumer} for a role.`
      : provider === us && "To give a role to another tenant's user, type the name in full, as name@tenant.";

  return (
    <ChangeDialog
      title={editing ? 'Edit the grant' : 'Grant access'}
      confirm={editing ? 'Save the grant' : 'Grant it'}
      done={editing ? 'The grant is saved.' : 'The grant is made.'}
      basis={editing && grantBasis(us, editing)}
      summary={
        <>
          Give <Name name={what} /> to <Name name={to} />. <Condition when={when.trim()} />
        </>
      }
      changes={[
        editing ? { op: 'updateGrant', ...grant, expiresAt: expiresAt ?? null } : { op: 'grant', ...grant, expiresAt },
      ]}
    >
      {editing ? (
        <p class="sentence">
          <Name name={what} /> <span class="soft">is given to</span> <Name name={to} />
        </p>
      ) : (
        <>
          <SelectField
            label="Where"
            value={idOf(direction)}
            onChange={turn}
            options={[...directions].map(([id, each]) => [id, inWords(each)])}
          />
          <Picker
            label="Give this role or permission"
            required
            value={picked}
            onChange={setPicked}
            find={(search) => findNames(us, provider, ['role', 'permission'], search)}
          />
          <ResourceField role={picked.trim()} value={on} onChange={setOn} />
          <Picker
            label="To this role or user"
            hint={toHint}
            required
            value={to}
            onChange={setTo}
            find={(search) => findNames(us, consumer, ['role', 'user'], search)}
          />
        </>
      )}
      <TimeField label="Ends (optional)" value={expiresAt} onChange={setExpiresAt} />
      <ConditionField value={when} onChange={setWhen} />
    </ChangeDialog>
  );
}
