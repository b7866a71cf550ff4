import type { Work } from '../../base/work';
import type { Caller } from '../../policy/decisions/callers';
import { requireRight } from '../../policy/decisions/callers';
import type { Resource } from '../../policy/decisions/resources';
import type { Passed } from '../../policy/decisions/terms';
import { type Page, type PageOptions } from '../../policy/shown/pages';
import { type Asking, findActions, findResources, findUsers, type Found } from '../../policy/shown/searches';
import { spellId } from '../../policy/facts/ids';
import type { Engine } from '../../engine/engine';
import { budgetFor } from '../../engine/requests';
import { pageOfFound } from '../../policy/shown/listings';
import { asWritten } from '../../base/fields';
import { BYTES } from '../../base/held';

/** What a tenant's app looks for. */
export type Sought =
  | { of: 'users'; action: string; resource: Resource; home?: string }
  | { of: 'resources'; caller: Caller; action: string; type: string }
  | { of: 'actions'; caller: Caller; resource: Resource };

export interface Results extends Page, Omit<Found, 'names' | 'areIds'> {
  total: number;
}

function find(asking: Asking, sought: Sought): Work<Found> {
  if (sought.of === 'users') return findUsers(asking, sought.action, sought.resource, sought.home);
  if (sought.of === 'actions') return findActions(asking, sought.caller, sought.resource);
  return findResources(asking, sought.caller, sought.action, sought.type);
}

/** A page of what decisions at a tenant would allow, for an asker who holds its `tenant.check`. */
export function search(
  engine: Engine,
  { tenant, asker }: { tenant: string; asker: Caller | 'operator' },
  sought: Sought | undefined,
  passed: Passed,
  paging: PageOptions,
): Promise<Results> {
  return engine.read(
    function* (view, moment) {
      yield* requireRight(view, asker, 'tenant.check', tenant, moment);
      const known = view.tenant(tenant);
      if (!known || !sought) return { items: [], total: 0 };
      const list = ['search', known.name, asWritten([sought, passed])];
      const { page, summary } = yield* pageOfFound(view, list, { ...paging, total: true }, function* () {
        const { names, areIds, ...rest } = yield* find({ view, moment, tenant: known.name, passed }, sought);
        return {
          items: names,
          // Pages ignore a key's case.
          keyOf: (name: string) => (areIds ? spellId(name) : name),
          summary: rest,
          summaryBytes: BYTES.object * (rest.hidden?.length ?? 0),
        };
      });
      return { ...summary, ...page, total: page.total ?? 0 };
    },
    budgetFor({ caller: asker }, tenant),
  );
}
