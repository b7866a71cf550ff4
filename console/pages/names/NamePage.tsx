import type { VNode } from 'preact';
import { useLoad } from '../../api/hooks';
import { getUser } from '../../api/people';
import { listGrants, nameExists } from '../../api/policy';
import { capitalised } from '../../format';
import { isReserved, partsOf } from '../../names';
import { useResourceTypes } from '../../resources/types';
import { hrefOf } from '../../route';
import { useTenant } from '../../shell/tenant';
import { ChangeButton } from '../../ui/ChangeButton';
import { Card, Failure, Notice, Page } from '../../ui/parts';
import { UserDetails } from '../attributes/UserDetails';
import { GrantDialog } from '../grants/GrantDialog';
import { GrantList } from '../grants/GrantList';
import { SuspensionCard } from '../users/Suspension';
import { Access } from './Access';
import { useIsBuiltIn } from './catalog';
import { Hierarchy } from './Hierarchy';
import { RemoveButton } from './RemoveButton';

/** The grants that have a name at one end. */
function GrantsAt({
  end,
  title,
  action,
}: {
  end: { what: string } | { to: string };
  title: string;
  action: string;
}): VNode {
  const tenant = useTenant().name;
  return (
    <Card title={title} actions={<ChangeButton opens={<GrantDialog {...end} />}>{action}</ChangeButton>}>
      <GrantList
        size={10}
        inputs={[end]}
        load={(page) => listGrants(tenant, { ...end, ...page })}
        empty="Nothing yet."
      />
    </Card>
  );
}

/** One user, role or permission: what it has been given, and who has been given it. */
export function NamePage({ name }: { name: string }): VNode {
  const tenant = useTenant().name;
  const { kind, local } = partsOf(name);
  const { data: exists, error } = useLoad(() => nameExists(tenant, name), []);
  const user = useLoad(async () => (exists && kind === 'user' ? getUser(tenant, name) : undefined), [exists]);
  const isBuiltIn = useIsBuiltIn();
  const mayBeOnResource = useResourceTypes().length > 0 && kind === 'role' && !isReserved(name);
  const lead = (
    <>
      {user.data?.label ? <bdi>{user.data.label}</bdi> : capitalised(kind)} · <bdi>{name}</bdi>
    </>
  );

  const actions = exists && (
    <>
      {kind !== 'role' && (
        <a class="button" href={hrefOf(tenant, 'why', { [kind]: name })}>
          Check access
        </a>
      )}
      {isBuiltIn(name) === false && <RemoveButton names={[name]} />}
    </>
  );

  return (
    <>
      <a class="up" href={hrefOf(tenant, `${kind}s`)}>
        ← All {kind}s
      </a>
      <Page title={local || name} lead={lead} actions={actions}>
        <Failure error={error ?? user.error} />
        {exists === false && (
          <Notice tone="plain">
            {tenant} has no such {kind} now.
          </Notice>
        )}
        {exists && (
          <>
            {kind === 'user' && <SuspensionCard user={name} />}
            {kind === 'role' && <Hierarchy around={name} />}
            {kind !== 'permission' && (
              <GrantsAt end={{ to: name }} title="What it has been given" action="Give it more" />
            )}
            {kind !== 'user' && (
              <GrantsAt end={{ what: name }} title="Who it is given to" action="Give it to someone" />
            )}
            {mayBeOnResource && (
              <Card title="Who has it on a single resource">
                <GrantList
                  size={10}
                  inputs={[name]}
                  load={(page) => listGrants(tenant, { what: name, onResource: true, ...page })}
                  empty="Nobody."
                />
              </Card>
            )}
            {user.data && <UserDetails user={user.data} />}
            {kind !== 'role' && <Access name={name} />}
          </>
        )}
      </Page>
    </>
  );
}
