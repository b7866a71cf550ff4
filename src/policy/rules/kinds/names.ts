import type { Work } from '../../../base/work';
import type { NameFact } from '../../facts/facts';
import { grantsAt } from '../../facts/view';
import { createName, removeName } from '../names';
import { updateUser } from '../users';
import { cannot, NO_RESTRICTION, requireNoNamesake, restored, type Undoing, type Undone } from './undoing';

export function* undoName(undoing: Undoing, change: Undone<NameFact>): Work<void> {
  const { context, tenant } = undoing;
  const { now } = change;
  const { name, kind } = change.fact;
  requireNoNamesake(undoing, name);
  const wanted = restored(undoing, change, {
    label: NO_RESTRICTION,
    attributes: 'set of attributes',
    suspended: 'suspension',
  });
  if (!wanted) {
    if (!now) return;
    const [[granted], [mention]] = [grantsAt(context.draft.stored, now.name), context.draft.anchoredAt(now.name)];
    if (granted ?? mention) throw cannot('It is still in use. Remove it by itself, if that is what you mean.');
    return yield* removeName(context, tenant, name);
  }
  if (!now) context.draft.put({ ...createName(context, tenant, name), subject: wanted.subject });
  if (kind !== 'user') return;
  const { label = null, attributes = {}, suspended } = wanted;
  const update = {
    user: name,
    label,
    attributes,
    suspended: suspended === now?.suspended ? undefined : Boolean(suspended),
  };
  updateUser(context, tenant, update, suspended);
}
