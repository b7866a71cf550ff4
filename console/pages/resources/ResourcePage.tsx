import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useLoad } from '../../api/hooks';
import { get } from '../../api/http';
import { listAccess } from '../../api/policy';
import type { Share } from '../../api/types';
import { ChangeDialog } from '../../changes/ChangeDialog';
import { capitalised } from '../../format';
import { fullName, type Resource } from '../../names';
import { objectAt, placeOf } from '../../resources/places';
import { permissionsOn, typeOf, useResourceTypes } from '../../resources/types';
import { hrefOf } from '../../route';
import { useTenant } from '../../shell/tenant';
import { ChangeButton } from '../../ui/ChangeButton';
import { SelectField } from '../../ui/fields';
import { PagedList, pageOfAll } from '../../ui/PagedList';
import { Card, Failure, Notice, Page } from '../../ui/parts';
import { GrantDialog } from '../grants/GrantDialog';
import { GrantList } from '../grants/GrantList';
import { HeldRows } from '../names/Access';
import { ShareDialog, ShareRows } from './Shares';

interface Props {
  resource: Resource;
}

function Partners({ resource }: Props): VNode {
  const tenant = useTenant().name;
  const { data, error } = useLoad(() => get('listGrantsOn', { tenant, ...resource, limit: 1 }), []);
  const shares = data?.sharedWith.map((each): Share => ({ ...each, direction: 'given' }));
  return (
    <Card
      title="Shared with partners"
      lead={`A partner chooses its own people. One that may hand out a whole role may do so on this ${resource.type} too, and is under Trusts.`}
      actions={<ChangeButton opens={<ShareDialog resource={resource} />}>Share with a partner</ChangeButton>}
    >
      <Failure error={error} />
      {shares && (
        <PagedList<Share>
          key={JSON.stringify(shares)}
          noun="shares"
          size={10}
          load={async (page) => pageOfAll(shares, ({ partner }) => partner, page)}
          empty={<p class="none">With none.</p>}
        >
          {(some) => <ShareRows shares={some} />}
        </PagedList>
      )}
    </Card>
  );
}

function Holders({ resource }: Props): VNode | null {
  const tenant = useTenant().name;
  const types = useResourceTypes();
  const locals = permissionsOn(types, resource.type);
  const [local, setLocal] = useState(locals[0] ?? '');
  const permission = fullName('permission', local, tenant);
  const about = typeOf(types, permission);
  if (!about) return null;
  const place = placeOf(about, resource);
  const others = Object.keys(about.in).filter((type) => !place[`in.${type}`]);
  const unknown = about.name === resource.type ? others : [about.name, ...others];
  const leftOut =
    unknown.length > 0 ? ` Roles on any other resource, such as one ${unknown.join(' or ')}, are not counted.` : '';
  return (
    <Card title="Who can do what here" lead={`By a role on this ${resource.type}, or on everything.${leftOut}`}>
      <PagedList
        noun="users"
        size={10}
        inputs={[permission]}
        filters={
          <SelectField label="Permission" value={local} onChange={setLocal} options={locals.map((at) => [at, at])} />
        }
        load={(page) => listAccess(tenant, permission, page, objectAt(about, place, tenant))}
        empty={<p class="none">Nobody.</p>}
      >
        {(items) => <HeldRows name={permission} items={items} place={place} />}
      </PagedList>
    </Card>
  );
}

/** All that is given and shared on one resource. */
export function ResourcePage({ resource }: Props): VNode {
  const tenant = useTenant().name;
  const { type, id } = resource;
  const isKnown = useResourceTypes().some(({ name }) => name === type);
  const removal = (
    <ChangeDialog
      title={`Remove all that is given on ${type} ${id}?`}
      confirm="Remove it all"
      done={`Nothing is given or shared on ${type} ${id} now.`}
      summary={`Its grants, shares and invitations are deleted. The ${type} itself stays in the app, and roles on everything still reach it.`}
      changes={[{ op: 'removeResource', type, id }]}
      isDangerous
    />
  );
  return (
    <>
      <a class="up" href={hrefOf(tenant, 'resources')}>
        ← All resources
      </a>
      <Page
        title={`${capitalised(type)} ${id}`}
        lead={`A role on this ${type} holds for it and for what lies in it. The console cannot tell whether the app has a ${type} with this id.`}
        actions={
          isKnown && (
            <ChangeButton look="risky" opens={removal}>
              Remove all
            </ChangeButton>
          )
        }
      >
        {isKnown ? (
          <>
            <Card
              title="Grants"
              actions={<ChangeButton opens={<GrantDialog on={resource} />}>Give a role</ChangeButton>}
            >
              <GrantList
                size={10}
                load={(page) => get('listGrantsOn', { tenant, ...resource, ...page })}
                empty="Nothing yet."
              />
            </Card>
            <Partners resource={resource} />
            <Holders resource={resource} />
          </>
        ) : (
          <Notice tone="plain">This product has no such kind of resource now.</Notice>
        )}
      </Page>
    </>
  );
}
