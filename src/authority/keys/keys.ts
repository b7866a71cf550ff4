import { LIMITS } from '../../base/limits';
import { optional, readLabel, readList, readOptions, readTime } from '../../base/values';
import { type Caller, credentialOf } from '../../policy/decisions/callers';
import { readName } from '../../policy/facts/names';
import type { KeyRequest } from '../../policy/rules/keys';
import type { Engine } from '../../engine/engine';
import { SecretKind } from '../secrets';

export const KEY_PREFIX = 'cttm_';
export const KEYS = new SecretKind(KEY_PREFIX, 'a key');

/** A new key, and what is to be stored of it. */
export function newKey(user: unknown, options: unknown): { key: string; wanted: KeyRequest } {
  const given = readOptions(options, ['expiresAt', 'roles', 'label'], 'issueKey');
  const { id, secret, hash } = KEYS.make();
  const wanted = {
    id,
    user: readName(user, ['user']),
    hash,
    label: optional(given.label, readLabel),
    roles: optional(given.roles, (roles) =>
      readList(roles, 'roles', LIMITS.activeRoles).map((role) => readName(role, ['role'])),
    ),
    expiresAt: readTime(given.expiresAt, 'expiresAt'),
  };
  return { key: secret, wanted };
}

/** Whose key this is, if it is a current one. The engine must be ready. */
export function callerOfKey(engine: Engine, key: string): Caller | undefined | Promise<Caller | undefined> {
  return engine.peek((view) => {
    const fact = KEYS.verify(key, (id) => view.find({ kind: 'key', id }));
    const caller = fact && { user: fact.user, keyId: fact.id };
    return caller && credentialOf(view, caller, engine.moment()) && caller;
  });
}
