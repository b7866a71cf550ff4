import type { VNode } from 'preact';
import { listNames } from '../../api/policy';
import { capitalised } from '../../format';
import { isReserved, type Kind, partsOf } from '../../names';
import { useTenant } from '../../shell/tenant';
import { ChangeButton } from '../../ui/ChangeButton';
import { Icon } from '../../ui/Icon';
import { Name } from '../../ui/Name';
import { PagedList } from '../../ui/PagedList';
import { Empty, Page } from '../../ui/parts';
import { useIsBuiltIn } from './catalog';
import { CreateDialog } from './CreateDialog';
import { Hierarchy } from './Hierarchy';
import { NamePage } from './NamePage';
import { RemoveButton } from './RemoveButton';
import { BUILT_IN, LEADS } from './words';

export function NamesPage({ kind, query }: { kind: Kind; query: URLSearchParams }): VNode {
  const chosen = query.get('name');
  return chosen ? <NamePage key={chosen} name={chosen} /> : <NameList kind={kind} />;
}

function NameList({ kind }: { kind: Kind }): VNode {
  const tenant = useTenant().name;
  const isBuiltIn = useIsBuiltIn();
  const empty = (
    <Empty icon={kind}>No users yet. Add one by name, or connect your sign-in so they add themselves.</Empty>
  );
  return (
    <Page
      title={`${capitalised(kind)}s`}
      lead={LEADS[kind]}
      actions={
        <ChangeButton look="primary" opens={<CreateDialog kind={kind} />}>
          <Icon name="plus" /> New {kind}
        </ChangeButton>
      }
    >
      {kind === 'role' && <Hierarchy />}
      <div class="card">
        <PagedList noun={`${kind}s`} search="always" load={(page) => listNames(tenant, kind, page)} empty={empty}>
          {(names) => (
            <ul class="rows">
              {names.map((name) => (
                <li key={name}>
                  <div>
                    <Name name={name} linked /> {isReserved(name) && <small>{BUILT_IN[partsOf(name).local]}</small>}
                  </div>
                  {isBuiltIn(name) && <small>Built in</small>}
                  {isBuiltIn(name) === false && <RemoveButton name={name} look="quiet" />}
                </li>
              ))}
            </ul>
          )}
        </PagedList>
      </div>
    </Page>
  );
}
