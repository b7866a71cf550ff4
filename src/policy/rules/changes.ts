import { CttmError, quote } from '../../base/errors';
import { TRUST_TYPES, type TrustType } from '../facts/facts';
import { LIMITS } from '../../base/limits';
import { readName, readTenantName } from '../facts/names';
import { optional, readFlag, readList, readOptions, readTime } from '../../base/values';
import type { Work } from '../../base/work';

/** A change that is well-formed. Whether it may be made is for `rules/` to say. */
export type Change =
  | { op: 'create'; name: string }
  | { op: 'remove'; name: string }
  | { op: 'grant'; what: string; to: string; expiresAt?: number }
  | { op: 'revoke'; what: string; from: string }
  | { op: 'trust'; trustee: string; type: TrustType; scope?: string[]; expiresAt?: number; suspended?: boolean }
  | { op: 'untrust'; trustee: string; type: TrustType }
  | { op: 'accept'; trustor: string; type: TrustType }
  | { op: 'decline'; trustor: string; type: TrustType }
  | { op: 'configure'; requireConsent?: boolean };

export type ChangeOf<Op extends Change['op']> = Extract<Change, { op: Op }>;

export function readTrustType(value: unknown): TrustType {
  if (TRUST_TYPES.includes(value as TrustType)) return value as TrustType;
  const fault =
    value === 'delta'
      ? 'Under a delta trust the trustor takes, which leaves the provider no say.'
      : `${quote(value)} is not a type of trust.`;
  throw new CttmError('invalid', `${fault} Use alpha, beta or gamma.`);
}

const readHolder = (value: unknown): string => readName(value, ['user', 'role']);

const FIELDS = {
  name: (value: unknown) => readName(value),
  what: (value: unknown) => readName(value, ['role', 'permission']),
  to: readHolder,
  from: readHolder,
  trustor: readTenantName,
  trustee: readTenantName,
  type: readTrustType,
  scope: (value: unknown) =>
    optional(value, (list) => readList(list, 'scope', LIMITS.namesInScope).map((name) => readName(name))),
  expiresAt: (value: unknown) => readTime(value, 'expiresAt'),
  suspended: (value: unknown) => readFlag(value, 'suspended'),
  requireConsent: (value: unknown) => readFlag(value, 'requireConsent'),
};

const SHAPES: Record<Change['op'], (keyof typeof FIELDS)[]> = {
  create: ['name'],
  remove: ['name'],
  grant: ['what', 'to', 'expiresAt'],
  revoke: ['what', 'from'],
  trust: ['trustee', 'type', 'scope', 'expiresAt', 'suspended'],
  untrust: ['trustee', 'type'],
  accept: ['trustor', 'type'],
  decline: ['trustor', 'type'],
  configure: ['requireConsent'],
};

export function readChange(value: unknown): Change {
  const op = (value as Partial<Change> | null | undefined)?.op;
  if (typeof op !== 'string' || !Object.hasOwn(SHAPES, op)) {
    throw new CttmError(
      'invalid',
      `A change needs an op, and ${quote(op)} is none. Use one of: ${Object.keys(SHAPES).join(', ')}.`,
    );
  }
  const given = readOptions(value, ['op', ...SHAPES[op]], op);
  const change: Record<string, unknown> = { op };
  for (const field of SHAPES[op]) change[field] = FIELDS[field](given[field]);
  return change as Change;
}

/** Says which change of a batch a refusal is about. */
export function inBatch(error: unknown, index: number, length: number): unknown {
  if (!(error instanceof CttmError)) return error;
  return new CttmError(error.code, length > 1 ? `Change ${index + 1} of ${length}: ${error.message}` : error.message, {
    index,
  });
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
    yield;
  }
  return changes;
}
