import { lifetimeOf } from '../../policy/decisions/callers';
import type { Engine } from '../../engine/engine';
import { fromStore } from '../../engine/unavailable';
import type { Token } from './tokens';

/** It ends as a sign-in does: the store keeps that until it would have expired, and every process follows. */
export async function revokeToken(engine: Engine, { holder, renewableAt }: Token): Promise<void> {
  const lifetime = lifetimeOf(holder);
  // Its renewals share its id, and may last as long as the sign-in.
  const { expiresAt } = renewableAt === undefined ? lifetime : (holder.token.signIn ?? lifetime);
  await fromStore(() => engine.endedSignIns.end([{ ...lifetime, expiresAt }]));
  engine.wakeOthers();
}
