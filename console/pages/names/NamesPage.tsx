import type { VNode } from 'preact';
import { capitalised } from '../../format';
import { type Kind, resourceOf, tenantOf } from '../../names';
import { hrefOf } from '../../route';
import { useTenant } from '../../shell/tenant';
import { ChangeButton } from '../../ui/ChangeButton';
import { Icon } from '../../ui/Icon';
import { Page } from '../../ui/parts';
import { ResourcePage } from '../resources/ResourcePage';
import { UserList } from '../users/UserList';
import { CreateDialog } from './CreateDialog';
import { Hierarchy } from './Hierarchy';
import { NamePage } from './NamePage';
import { NameRows } from './NameRows';
import { LEADS } from './words';

export function NamesPage({ kind, query }: { kind: Kind; query: URLSearchParams }): VNode {
  const chosen = query.get('name');
  const us = useTenant().name;
  const resource = chosen && tenantOf(chosen) === us && resourceOf(chosen);
  if (resource) return <ResourcePage key={chosen} resource={resource} />;
  return chosen ? <NamePage key={chosen} name={chosen} /> : <NameList kind={kind} />;
}

function NameList({ kind }: { kind: Kind }): VNode {
  const { name, mayManage } = useTenant();
  return (
    <Page
      title={`${capitalised(kind)}s`}
      lead={LEADS[kind]}
      actions={
        <>
          {kind === 'user' && mayManage && (
            <a class="button" href={hrefOf(name, 'import')}>
              Add many
            </a>
          )}
          <ChangeButton look="primary" opens={<CreateDialog kind={kind} />}>
            <Icon name="plus" /> New {kind}
          </ChangeButton>
        </>
      }
    >
      {kind === 'role' && <Hierarchy />}
      <div class="card">{kind === 'user' ? <UserList /> : <NameRows kind={kind} />}</div>
    </Page>
  );
}
