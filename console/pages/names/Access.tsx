import type { VNode } from 'preact';
import { type Held, listAccess } from '../../api/policy';
import { kindOf } from '../../names';
import type { Place } from '../../resources/places';
import { typeOf, useResourceTypes } from '../../resources/types';
import { hrefOf } from '../../route';
import { useTenant } from '../../shell/tenant';
import { Names } from '../../ui/Name';
import { PagedList } from '../../ui/PagedList';
import { Badge, Card } from '../../ui/parts';

/** Who holds the permission `name`, or what the user `name` holds. With a `place`, for just that. */
export function HeldRows({ name, items, place }: { name: string; items: Held[]; place?: Place }): VNode {
  const tenant = useTenant().name;
  const types = useResourceTypes();
  const kind = kindOf(name);
  const listed = kind === 'user' ? 'permission' : 'user';
  function limitOf(item: Held['item']): string {
    const type = !place && typeOf(types, kind === 'user' && typeof item === 'string' ? item : name);
    return type ? 'Only on some resources, or under a condition' : 'Only under a condition';
  }
  return (
    <ul class="rows">
      {items.map(({ item, isConditional }) => (
        <li key={JSON.stringify([item, isConditional])}>
          <div>
            <Names names={[item]} noun={listed} /> {isConditional && <Badge tone="warn">{limitOf(item)}</Badge>}
          </div>
          {typeof item === 'string' && (
            <a href={hrefOf(tenant, 'why', { [kind]: name, [listed]: item, ...place })} aria-label={`Why? ${item}`}>
              Why?
            </a>
          )}
        </li>
      ))}
    </ul>
  );
}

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
        {(items) => <HeldRows name={name} items={items} />}
      </PagedList>
    </Card>
  );
}
