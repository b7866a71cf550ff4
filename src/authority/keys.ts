import { hash, randomBytes, timingSafeEqual } from 'node:crypto';
import type { Caller } from '../policy/decisions/callers';
import { CttmError, quote } from '../base/errors';
import { LIMITS } from '../base/limits';
import { readName } from '../policy/facts/names';
import { issueKey, revokeKey } from '../policy/rules/keys';
import { optional, readList, readOptions, readTime } from '../base/values';
import { existingTenant } from '../policy/facts/view';
import { inOneStep } from '../base/work';
import type { Engine } from './engine';
import type { Acting, ChangeRequest } from './requests';

export const KEY_PREFIX = 'cttm_';
const KEY = /^cttm_([0-9a-f]{16})_[\w-]{43}$/;

// A key is 256 random bits, so a fast hash is as safe as a slow one.
const hashOf = (key: string): string => hash('sha256', key);

function readLabel(label: unknown): string {
  if (typeof label === 'string' && label.length <= LIMITS.keyLabel && !/[\p{Cc}\p{Cs}]/u.test(label)) return label;
  throw new CttmError('invalid', `label must be one line of at most ${LIMITS.keyLabel} characters.`);
}

/** A new key, and the change that makes it work. Only its hash is stored. */
export function keyIssue(
  acting: Acting,
  tenant: string,
  user: unknown,
  options: unknown,
): { id: string; key: string; request: ChangeRequest & { tenant: string } } {
  const given = readOptions(options, ['expiresAt', 'roles', 'label'], 'issueKey');
  const id = randomBytes(8).toString('hex');
  const key = `${KEY_PREFIX}${id}_${randomBytes(32).toString('base64url')}`;
  const wanted = {
    id,
    user: readName(user, ['user']),
    hash: hashOf(key),
    label: optional(given.label, readLabel),
    roles: optional(given.roles, (roles) =>
      readList(roles, 'roles', LIMITS.activeRoles).map((role) => readName(role, ['role'])),
    ),
    expiresAt: readTime(given.expiresAt, 'expiresAt'),
  };
  const plan: ChangeRequest['plan'] = (context) =>
    issueKey(context, existingTenant(context.draft, tenant).name, wanted, acting.caller);
  return { id, key, request: { ...acting, action: 'issueKey', tenant, plan } };
}

export function keyRevocation(acting: Acting, tenant: string, id: unknown): ChangeRequest & { tenant: string } {
  if (typeof id !== 'string' || !/^[0-9a-f]{16}$/.test(id)) {
    // Somebody who passes the key itself must not find it in a log.
    const shown = typeof id === 'string' && id.includes(KEY_PREFIX) ? 'That' : quote(id);
    throw new CttmError(
      'invalid',
      `${shown} is not the id of a key. Use the 16 characters that issuing it gave as "id".`,
    );
  }
  const plan: ChangeRequest['plan'] = (context) =>
    inOneStep(() => revokeKey(context, existingTenant(context.draft, tenant).name, id));
  return { ...acting, action: 'revokeKey', tenant, plan };
}

/** Whose key this is, if it is a current one. The engine must be ready. */
export function callerOfKey(engine: Engine, key: string): Caller | undefined {
  const id = KEY.exec(key)?.[1];
  const fact = id === undefined ? undefined : engine.view.find({ kind: 'key', id });
  if (!fact || !timingSafeEqual(Buffer.from(hashOf(key)), Buffer.from(fact.hash))) return undefined;
  return engine.moment().hasPassed(fact.expiresAt) ? undefined : { user: fact.user, keyId: fact.id };
}
