import type { VNode } from 'preact';
import { get } from '../api/http';
import type { Me, Page as ListPage, PageQuery } from '../api/types';
import { hrefOf } from '../route';
import { Icon } from '../ui/Icon';
import { PagedList } from '../ui/PagedList';
import { Empty, Page } from '../ui/parts';
import { NewTenantDialog } from './NewTenantDialog';
import { Dialogs, openDialog } from './overlays';

export function Tenants({ me }: { me: Me }): VNode {
  const mayCreate = me.operator || me.selfService;

  async function load(query: PageQuery): Promise<ListPage> {
    const page = await get('listTenants', query);
    // Somebody who arrives with one tenant goes straight in. A link to this list has "#/".
    const [only, other] = page.items;
    if (location.hash === '' && only && !other && !query.q && !query.after && !me.operator) {
      location.replace(hrefOf(only, 'trusts'));
    }
    return page;
  }

  const advice = me.operator
    ? 'There are no tenants yet. Create the first: one for each organisation that uses your apps.'
    : `You are not an admin of any tenant. Ask one of your admins for access${mayCreate ? ', or create a tenant' : ''}.`;
  const create = (
    <button type="button" class="primary" onClick={() => openDialog(<NewTenantDialog me={me} />)}>
      <Icon name="plus" /> New tenant
    </button>
  );

  return (
    <Page title="Tenants" actions={mayCreate && create}>
      <div class="card">
        <PagedList noun="tenants" isCounted size={10} load={load} empty={<Empty icon="trusts">{advice}</Empty>}>
          {(tenants) => (
            <ul class="tenants">
              {tenants.map((name) => (
                <li key={name}>
                  <a href={hrefOf(name, 'trusts')}>
                    <i aria-hidden="true">{name.charAt(0)}</i> {name}
                  </a>
                </li>
              ))}
            </ul>
          )}
        </PagedList>
      </div>
      <Dialogs />
    </Page>
  );
}
