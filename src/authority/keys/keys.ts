import { type Caller, credentialOf } from '../../policy/decisions/callers';
import type { Engine } from '../../engine/engine';
import { SecretKind } from '../secrets';

export const KEY_PREFIX = 'cttm_';
export const KEYS = new SecretKind(KEY_PREFIX, 'a key');

/** Whose key this is, if it is a current one. The engine must be ready. */
export function callerOfKey(engine: Engine, key: string): Caller | undefined | Promise<Caller | undefined> {
  return engine.peek((view) => {
    const fact = KEYS.verify(key, (id) => view.find({ kind: 'key', id }));
    const caller = fact && { user: fact.user, keyId: fact.id };
    return caller && credentialOf(view, caller, engine.moment()) && caller;
  });
}
