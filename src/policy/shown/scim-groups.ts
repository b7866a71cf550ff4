import type { Work } from '../../base/work';
import type { ScimResourceFact } from '../facts/facts';
import { resourcesBy } from '../facts/provisioned';
import type { View } from '../facts/view';
import { type Page } from './pages';
import { finder, type Search } from './search';
import { object, text, type TypeOf } from '../../base/shapes';
import { pageOfList } from './listings';

export const scimGroup = object({
  id: text,
  /** Its name at the provider now. The role keeps the name that it was made with. */
  displayName: text,
  role: text,
});

export interface ScimGroup extends TypeOf<typeof scimGroup> {}

export function* listScimGroups(view: View, tenant: string, search: Search): Work<Page<ScimGroup>> {
  const finds = finder(search.q);
  const keyOf = ({ name, attributes }: ScimResourceFact): string | undefined =>
    finds(name, attributes.displayName) ? name : undefined;
  const page = yield* pageOfList(
    view,
    ['scimGroups', tenant],
    resourcesBy(view, tenant, 'Group', 'all'),
    keyOf,
    search,
  );
  const items = page.items.map(({ id, name, attributes }) => ({
    id,
    displayName: attributes.displayName as string,
    role: name,
  }));
  return { ...page, items };
}
