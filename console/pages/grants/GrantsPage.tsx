import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { listGrants } from '../../api/policy';
import { forgetQuery, useKept } from '../../route';
import { openDialog } from '../../shell/overlays';
import { useTenant } from '../../shell/tenant';
import { ChangeButton } from '../../ui/ChangeButton';
import { SelectField } from '../../ui/fields';
import { Icon } from '../../ui/Icon';
import { Page } from '../../ui/parts';
import { GrantDialog } from './GrantDialog';
import { GrantList } from './GrantList';
import type { Filter } from '../../api/types';

const KINDS: [Filter<'listGrants', 'kind'>, string][] = [
  ['', 'All grants'],
  ['role-to-user', 'Members of roles'],
  ['permission-to-role', 'Permissions of roles'],
  ['role-to-role', 'Roles that inherit roles'],
  ['permission-to-user', 'Permissions given straight to users'],
];

export function GrantsPage({ query }: { query: URLSearchParams }): VNode {
  const { name, mayManage } = useTenant();
  const [kind, setKind] = useKept<Filter<'listGrants', 'kind'>>('kind', '');

  useEffect(() => {
    const [what, to] = [query.get('what') ?? undefined, query.get('to') ?? undefined];
    if (!mayManage || !(what || to)) return;
    openDialog(<GrantDialog what={what} to={to} />);
    forgetQuery();
  }, [query]);

  return (
    <Page
      title="Grants"
      lead="A grant gives a role or a permission to a user or a role. Only the tenant that made it can revoke it."
      actions={
        <ChangeButton look="primary" opens={<GrantDialog />}>
          <Icon name="plus" /> Grant access
        </ChangeButton>
      }
    >
      <div class="card">
        <GrantList
          search="always"
          filters={<SelectField label="Show" value={kind} onChange={setKind} options={KINDS} />}
          inputs={[kind]}
          load={(page) => listGrants(name, { ...page, kind: kind || undefined })}
          empty={kind ? 'There are none of this kind.' : 'There are no grants yet.'}
        />
      </div>
    </Page>
  );
}
