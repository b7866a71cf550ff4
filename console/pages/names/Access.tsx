import type { VNode } from 'preact';
import { listAccess } from '../../api/policy';
import { kindOf } from '../../names';
import { hrefOf } from '../../route';
import { useTenant } from '../../shell/tenant';
import { Names } from '../../ui/Name';
import { PagedList } from '../../ui/PagedList';
import { Badge, Card } from '../../ui/parts';

/** The permissions that a user holds, or the users who hold a permission. */
export function Access({ name }: { name: string }): VNode {
  const tenant = useTenant().name;
  const kind = kindOf(name);
  const [listed, title] = kind === 'user' ? ['permission', 'What it can do now'] : ['user', 'Who holds it now'];
  return (
    <Card title={title} lead="By any chain of roles and trusts. A partner's names that you may not see are counted.">
      <PagedList
        noun={`${listed}s`}
        size={10}
        load={(page) => listAccess(tenant, name, page)}
        empty={<p class="none">{kind === 'user' ? 'Nothing.' : 'Nobody.'}</p>}
      >
        {(items) => (
          <ul class="rows">
            {items.map(({ item, isConditional }) => (
              <li key={JSON.stringify([item, isConditional])}>
                <div>
                  <Names names={[item]} noun={listed} />{' '}
                  {isConditional && <Badge tone="warn">Only under a condition</Badge>}
                </div>
                {typeof item === 'string' && (
                  <a href={hrefOf(tenant, 'why', { [kind]: name, [listed]: item })} aria-label={`Why? ${item}`}>
                    Why?
                  </a>
                )}
              </li>
            ))}
          </ul>
        )}
      </PagedList>
    </Card>
  );
}
