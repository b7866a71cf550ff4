import { type Caller, requireUnlimited } from '../../policy/decisions/callers';
import { tenantOf } from '../../policy/facts/names';
import { acceptInvitation, noSuchInvitation } from '../../policy/rules/invitations';
import type { Engine } from '../../engine/engine';
import { AS_OPERATOR, type Committed } from '../../engine/requests';
import { SecretKind } from '../secrets';

export const INVITATIONS = new SecretKind('cttminvite_', 'an invitation');

export async function accept(
  engine: Engine,
  token: unknown,
  caller: Caller,
  quotas = engine.settings.quotas,
): Promise<Committed & { role: string; tenant: string }> {
  // Another process may have made it a moment ago.
  await engine.refresh();
  const invitation = await engine.peek((view) =>
    INVITATIONS.verify(token, (id) => view.find({ kind: 'invitation', id })),
  );
  if (!invitation) throw noSuchInvitation();
  const { id, role, maker } = invitation;
  const tenant = tenantOf(role);
  // The last run of a plan is the one that counts.
  let warnings: string[] = [];
  const committed = await engine.commit({
    ...AS_OPERATOR,
    quotas: maker && quotas,
    action: 'acceptInvitation',
    tenant,
    actor: caller.user,
    *plan(context) {
      const isBare = Object.keys(caller).length === 1;
      if (!isBare) requireUnlimited(context.draft, caller, 'accept an invitation', context.moment);
      yield* acceptInvitation(context, id, caller.user);
      ({ warnings } = context.draft);
    },
  });
  return { ...committed, ...(warnings.length > 0 && { warnings }), role, tenant };
}
