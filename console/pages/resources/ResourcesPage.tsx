import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { get } from '../../api/http';
import { listGrants } from '../../api/policy';
import type { Share } from '../../api/types';
import { NOT_BLANK } from '../../resources/ResourceField';
import { useResourceTypes } from '../../resources/types';
import { hrefOf, useKept } from '../../route';
import { useTenant } from '../../shell/tenant';
import { SelectField, TextField } from '../../ui/fields';
import { PagedList } from '../../ui/PagedList';
import { Card, Notice, Page } from '../../ui/parts';
import { GrantList } from '../grants/GrantList';
import { ResourcePage } from './ResourcePage';
import { ShareRows } from './Shares';

function Shares({ title, direction }: { title: string; direction: 'given' | 'received' }): VNode {
  const tenant = useTenant().name;
  return (
    <Card title={title}>
      <PagedList<Share>
        noun="shares"
        size={10}
        isCounted
        inputs={[direction]}
        load={(page) => get('listShares', { tenant, direction, ...page })}
        empty={<p class="none">Nothing yet.</p>}
      >
        {(shares) => <ShareRows shares={shares} />}
      </PagedList>
    </Card>
  );
}

function Overview({ types }: { types: string[] }): VNode {
  const tenant = useTenant().name;
  const [type, setType] = useKept('type', types[0] ?? '');
  const [id, setId] = useState('');

  function open(event: Event): void {
    event.preventDefault();
    location.hash = hrefOf(tenant, 'resources', { type, id: id.trim() });
  }

  return (
    <Page title="Resources" lead={`A role can be given, or shared with a partner, on just one ${type}.`}>
      <form class="card" onSubmit={open}>
        <div class="row">
          <SelectField label="Kind" value={type} onChange={setType} options={types.map((name) => [name, name])} />
          <TextField
            label="Id"
            hint="Exactly as the app shows it."
            required
            pattern={NOT_BLANK}
            value={id}
            onChange={setId}
          />
          <button class="primary">Open</button>
        </div>
      </form>
      <Shares title="Shared with us" direction="received" />
      <Shares title="Shared with partners" direction="given" />
      <Card title="Grants on single resources">
        <GrantList size={10} load={(page) => listGrants(tenant, { ...page, onResource: true })} empty="Nothing yet." />
      </Card>
    </Page>
  );
}

export function ResourcesPage({ query }: { query: URLSearchParams }): VNode {
  const types = useResourceTypes().map(({ name }) => name);
  const [type, id] = [query.get('type'), query.get('id')];
  if (type && id) return <ResourcePage key={`${type} ${id}`} resource={{ type, id }} />;
  if (types.length > 0) return <Overview types={types} />;
  return (
    <Page title="Resources">
      <Notice tone="plain">This product gives no roles on single resources.</Notice>
    </Page>
  );
}
