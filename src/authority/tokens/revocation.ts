import { lifetimeOf } from '../../policy/decisions/callers';
import type { Engine } from '../engine';
import { fromStore } from '../unavailable';
import type { Token } from './tokens';

/** It ends as a sign-in does: the store keeps that until it would have expired, and every process follows. */
export async function revokeToken(engine: Engine, { holder }: Token): Promise<void> {
  await fromStore(() => engine.endedSignIns.end([lifetimeOf(holder)]));
  engine.wakeOthers();
}
