import { CttmError } from '../../../base/errors';
import { sameName } from '../../facts/names';
import { existingTenant } from '../../facts/view';
import type { SharingFact } from '../../kinds/sharing';
import type { Context } from '../context';
import type { ListedRules } from './table';
import { requireNoNamesake, restored } from './undoing';

export function shareAttributes(
  { draft }: Context,
  tenant: string,
  change: { partner: string; names: string[] },
): void {
  if (sameName(tenant, change.partner)) {
    throw new CttmError('invalid', `${tenant}'s own conditions read all of its attributes. Name another tenant.`, {
      reason: 'own_tenant',
    });
  }
  const ref = { kind: 'sharing' as const, tenant, partner: draft.tenant(change.partner)?.name ?? change.partner };
  if (change.names.length === 0) return draft.delete(ref);
  existingTenant(draft, change.partner);
  draft.put({ ...ref, names: [...new Set(change.names)].sort() });
}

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
