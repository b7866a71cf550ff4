import type { VNode } from 'preact';
import { useLoad } from '../../api/hooks';
import { get } from '../../api/http';
import type { Catalog } from '../../api/types';
import { fullName, type Kind } from '../../names';
import { useTenant } from '../../shell/tenant';
import { ChangeButton } from '../../ui/ChangeButton';
import { Condition } from '../../ui/Condition';
import { Name, Names } from '../../ui/Name';
import { PagedList, pageOfAll } from '../../ui/PagedList';
import { Empty, Failure, Notice, Page } from '../../ui/parts';
import { GrantDialog } from '../grants/GrantDialog';
import { OwnConditionsCard, TypesCard } from './ResourceCards';

type Role = Catalog['roles'][string];

function Granted({ verb, kind, list = [] }: { verb: string; kind: Kind; list: Role['permissions'] }): VNode | null {
  const tenant = useTenant().name;
  if (list.length === 0) return null;
  const plain = list.filter((each) => typeof each === 'string').map((each) => fullName(kind, each, tenant));
  return (
    <div class="sentence">
      <span class="soft">{verb}</span> <Names names={plain} />
      {list.map(
        (each) =>
          typeof each !== 'string' && (
            <span key={each.name}>
              {' '}
              <Name name={fullName(kind, each.name, tenant)} /> <Condition when={each.when} />
            </span>
          ),
      )}
    </div>
  );
}

function RoleRow({ local, catalog }: { local: string; catalog: Catalog }): VNode {
  const name = fullName('role', local, useTenant().name);
  const { inherits, permissions } = catalog.roles[local] ?? {};
  const isOwn = catalog.own?.some((each) => each.toLowerCase() === name.toLowerCase());
  return (
    <li>
      <div class="stack tight">
        <div>
          <Name name={name} linked />
        </div>
        {isOwn ? (
          <Notice tone="warn">
            You had a role of this name first. It stays your own, and gets nothing from the built-in one.
          </Notice>
        ) : (
          <>
            <Granted verb="inherits" kind="role" list={inherits} />
            <Granted verb="has" kind="permission" list={permissions} />
          </>
        )}
      </div>
      {!isOwn && (
        <ChangeButton look="quiet" label={`Give it to someone: ${name}`} opens={<GrantDialog what={name} />}>
          Give it
        </ChangeButton>
      )}
    </li>
  );
}

export function CatalogPage(): VNode {
  const { name } = useTenant();
  const { data: catalog, error } = useLoad(() => get('getCatalog', { tenant: name }), []);
  return (
    <Page
      title="Built-in roles"
      lead="The product comes with these, and its makers keep them up to date. You can give them out, share them, and build your own roles on them. You cannot take anything out of them."
    >
      <Failure error={error} />
      {catalog && (
        <div class="card">
          <PagedList
            noun="roles"
            inputs={[catalog.version]}
            load={async (query) => pageOfAll(Object.keys(catalog.roles), (role) => role, query)}
            empty={<Empty icon="catalog">This product has no built-in roles. Make your own under Roles.</Empty>}
          >
            {(roles) => (
              <ul class="rows">
                {roles.map((local) => (
                  <RoleRow key={local} local={local} catalog={catalog} />
                ))}
              </ul>
            )}
          </PagedList>
        </div>
      )}
      <TypesCard />
      {catalog && <OwnConditionsCard catalog={catalog} />}
    </Page>
  );
}
