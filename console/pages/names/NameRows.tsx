import type { VNode } from 'preact';
import { listNames } from '../../api/policy';
import { isReserved, type Kind, partsOf } from '../../names';
import { useTenant } from '../../shell/tenant';
import { Name } from '../../ui/Name';
import { PagedList } from '../../ui/PagedList';
import { Empty } from '../../ui/parts';
import { SelectionBar, Tick, useSelection } from '../../ui/selection';
import { useIsBuiltIn } from './catalog';
import { RemoveButton } from './RemoveButton';
import { BUILT_IN } from './words';

/** The tenant's roles, or its permissions. */
export function NameRows({ kind }: { kind: Kind }): VNode {
  const tenant = useTenant().name;
  const isBuiltIn = useIsBuiltIn();
  const selection = useSelection<string>((name) => name);
  return (
    <PagedList
      noun={`${kind}s`}
      search="always"
      isCounted
      load={(page) => listNames(tenant, kind, page)}
      empty={<Empty icon={kind}>No {kind}s yet.</Empty>}
    >
      {(names) => (
        <>
          <SelectionBar selection={selection} page={names.filter((name) => isBuiltIn(name) === false)}>
            <RemoveButton names={selection.items} label={`Remove the selected ${kind}s`} />
          </SelectionBar>
          <ul class="rows">
            {names.map((name) => (
              <li key={name}>
                <Tick selection={selection} item={name} name={name} disabled={isBuiltIn(name) !== false} />
                <div>
                  <Name name={name} linked /> {isReserved(name) && <small>{BUILT_IN[partsOf(name).local]}</small>}
                </div>
                {isBuiltIn(name) && <small>Built in</small>}
                {isBuiltIn(name) === false && <RemoveButton names={[name]} look="quiet" />}
              </li>
            ))}
          </ul>
        </>
      )}
    </PagedList>
  );
}
