import type { VNode } from 'preact';
import type { ItemOf } from '../../api/types';
import { useLoad } from '../../api/hooks';
import { get } from '../../api/http';
import { timeInWords } from '../../format';
import { useTenant } from '../../shell/tenant';
import { Name } from '../../ui/Name';
import { Failure } from '../../ui/parts';

type Omission = ItemOf<'listScimOmissions'>;

const SHOWN_AT_FIRST = 5;

function Rows({ omissions }: { omissions: Omission[] }): VNode {
  return (
    <ul class="rows">
      {omissions.map(({ at, name, what, reason }) => (
        <li key={`${name} ${what} ${reason}`}>
          <div class="stack tight">
            <div class="sentence">
              <bdi>{what}</bdi>, for <Name name={name} linked /> <small>· {timeInWords(at)}</small>
            </div>
            <small>{reason}</small>
          </div>
        </li>
      ))}
    </ul>
  );
}

export function ScimOmissions(): VNode {
  const { name } = useTenant();
  const { data, error } = useLoad(() => get('listScimOmissions', { tenant: name }), []);
  if (!data?.items[0]) return <Failure error={error} />;
  const older = data.items.slice(SHOWN_AT_FIRST);
  return (
    <div class="stack tight">
      <h3>Left out lately</h3>
      <p class="soft">These parts of what your provider sent could not be kept. The rest was applied.</p>
      <Rows omissions={data.items.slice(0, SHOWN_AT_FIRST)} />
      {older.length > 0 && (
        <details class="more">
          <summary>{older.length} more</summary>
          <Rows omissions={older} />
        </details>
      )}
    </div>
  );
}
