import type { SharingFact } from '../../kinds/sharing';
import { shareAttributes } from '../users';
import type { ListedRules } from './table';
import { requireNoNamesake, restored } from './undoing';

export const sharing: ListedRules<SharingFact> = {
  undo(undoing, change) {
    const { partner } = change.fact;
    requireNoNamesake(undoing, partner);
    const names = restored(undoing, change, { names: 'list of attributes' })?.names ?? [];
    shareAttributes(undoing.context, undoing.tenant, { partner, names });
  },
  state: (context, tenant, { partner, names }) => shareAttributes(context, tenant, { partner, names }),
  prune: ({ draft }, fact) => draft.delete(fact),
};
