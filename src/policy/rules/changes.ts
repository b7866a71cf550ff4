import { CttmError, inBatch, quote } from '../../base/errors';
import type { TrustType } from '../facts/facts';
import { readTrustType } from '../facts/trusts';
import { LIMITS } from '../../base/limits';
import { type NameKind, readName, readTenantName } from '../facts/names';
import { optional, readFlag, readLabel, readList, readOptions, readTime } from '../../base/values';
import type { Work } from '../../base/work';
import { ATTRIBUTE_LIMITS, type AttributeValue, parseAttributeName, parseAttributes } from '../conditions';
import { readCondition } from './conditions';
import { readRedirectUris } from './redirect-uris';
import { BYTES, hold } from '../../base/held';

/** A change that is well-formed. Whether it may be made is for `rules/` to say. */
export type Change =
  | { op: 'create'; name: string }
  | { op: 'remove'; name: string }
  | { op: 'grant'; what: string; to: string; expiresAt?: number; when?: string }
  | { op: 'revoke'; what: string; from: string }
  | {
      op: 'trust';
      trustee: string;
      type: TrustType;
      scope?: string[];
      expiresAt?: number;
      suspended?: boolean;
      when?: string;
    }
  | {
      op: 'updateTrust';
      trustee: string;
      type: TrustType;
      scope?: string[] | null;
      addToScope?: string[];
      removeFromScope?: string[];
      expiresAt?: number | null;
      suspended?: boolean;
      when?: string;
    }
  | {
      op: 'updateUser';
      user: string;
      label?: string | null;
      attributes?: Record<string, AttributeValue>;
      suspended?: boolean;
    }
  | { op: 'shareAttributes'; partner: string; names: string[] }
  | { op: 'endMemberships'; partner: string; user?: string; role?: string }
  | { op: 'untrust'; trustee: string; type: TrustType }
  | { op: 'accept'; trustor: string; type: TrustType }
  | { op: 'decline'; trustor: string; type: TrustType }
  | { op: 'configure'; requireConsent?: boolean; redirectUris?: string[] };

export type ChangeOf<Op extends Change['op']> = Extract<Change, { op: Op }>;

type Reader = (value: unknown) => unknown;

const nameOf =
  (...kinds: NameKind[]): Reader =>
  (value) =>
    readName(value, kinds);
const maybe =
  (read: Reader): Reader =>
  (value) =>
    optional(value, read);
/** In an update, null takes a field away. */
const orNull =
  (read: Reader): Reader =>
  (value) =>
    value === null ? null : read(value);
const namesIn = (field: string): Reader =>
  maybe((list) => readList(list, field, LIMITS.namesInScope).map((name) => readName(name)));

const name = nameOf('user', 'role', 'permission');
const [what, holder] = [nameOf('role', 'permission'), nameOf('user', 'role')];
const [scope, when] = [namesIn('scope'), readCondition];
const expiresAt: Reader = (value) => readTime(value, 'expiresAt');
const suspended: Reader = (value) => readFlag(value, 'suspended');
const inTrustee = { trustee: readTenantName, type: readTrustType };
const ofTrustor = { trustor: readTenantName, type: readTrustType };

const SHAPES: { [Op in Change['op']]: Record<Exclude<keyof ChangeOf<Op>, 'op'>, Reader> } = {
  create: { name },
  remove: { name },
  grant: { what, to: holder, expiresAt, when },
  revoke: { what, from: holder },
  trust: { ...inTrustee, scope, expiresAt, suspended, when },
  updateTrust: {
    ...inTrustee,
    scope: orNull(scope),
    addToScope: namesIn('addToScope'),
    removeFromScope: namesIn('removeFromScope'),
    expiresAt: orNull(expiresAt),
    suspended,
    when,
  },
  untrust: inTrustee,
  accept: ofTrustor,
  decline: ofTrustor,
  configure: { requireConsent: (value) => readFlag(value, 'requireConsent'), redirectUris: maybe(readRedirectUris) },
  updateUser: { user: nameOf('user'), label: orNull(maybe(readLabel)), attributes: maybe(parseAttributes), suspended },
  shareAttributes: {
    partner: readTenantName,
    names: (list) => readList(list, 'names', ATTRIBUTE_LIMITS.attributes).map(parseAttributeName),
  },
  endMemberships: { partner: readTenantName, user: maybe(nameOf('user')), role: maybe(nameOf('role')) },
};

/** The fields of a kind of change. */
export function fieldsOf(op: Change['op']): string[] {
  return Object.keys(SHAPES[op]);
}

export function readChange(value: unknown): Change {
  const op = (value as Partial<Change> | null | undefined)?.op;
  if (typeof op !== 'string' || !Object.hasOwn(SHAPES, op)) {
    throw new CttmError(
      'invalid',
      `A change needs an op, and ${quote(op)} is none. Use one of: ${Object.keys(SHAPES).join(', ')}.`,
    );
  }
  const given = readOptions(value, ['op', ...fieldsOf(op)], op);
  const change: Record<string, unknown> = { op };
  for (const [field, read] of Object.entries<Reader>(SHAPES[op])) change[field] = read(given[field]);
  return change as Change;
}

export function* readChanges(value: unknown): Work<Change[]> {
  const given = readList(value, 'changes', LIMITS.changesInBatch);
  const changes: Change[] = [];
  for (const each of given) {
    try {
      changes.push(readChange(each));
    } catch (error) {
      throw inBatch(error, changes.length, given.length);
    }
    yield hold(BYTES.object);
    // A long list is many steps' work.
    for (const field of Object.values(changes.at(-1) as Change)) {
      for (let items = Array.isArray(field) ? field.length : 0; items > 8; items -= 8) yield;
    }
  }
  return changes;
}
