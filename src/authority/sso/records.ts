import { randomBytes } from 'node:crypto';
import type { TenantFact } from '../../policy/facts/facts';
import type { Records } from '../../stores/store';
import { fromStore } from '../../engine/unavailable';

// A record is a value that the store, or Redis, keeps under a key until it expires. It is no part of the policy or its log.

export const newToken = (): string => randomBytes(20).toString('hex');

/** The key of a tenant's record. A tenant that is created again under the same name finds none of the old ones. */
export function keyOf({ name, born }: TenantFact, ...parts: (string | number)[]): string {
  return ['sso', name, born, ...parts].join(':');
}

const parse = <T>(text: string | undefined): T | undefined =>
  text === undefined ? undefined : (JSON.parse(text) as T);

/** Records that hold JSON, and refuse with `unavailable` when their store fails. */
class JsonRecords {
  constructor(private readonly records: Records) {}

  async get<T>(key: string): Promise<T | undefined> {
    return parse<T>(await fromStore(() => this.records.get(key)));
  }

  async take<T>(key: string): Promise<T | undefined> {
    return parse<T>(await fromStore(() => this.records.take(key)));
  }

  set(key: string, value: unknown, ttlMs: number): Promise<void> {
    return fromStore(() => this.records.set(key, JSON.stringify(value), Math.ceil(ttlMs)));
  }

  add(key: string, value: unknown, ttlMs: number): Promise<boolean> {
    return fromStore(() => this.records.add(key, JSON.stringify(value), Math.ceil(ttlMs)));
  }

  replace(key: string, value: unknown, ttlMs: number): Promise<boolean> {
    return fromStore(() => this.records.replace(key, JSON.stringify(value), Math.ceil(ttlMs)));
  }

  increment(key: string, ttlMs: number): Promise<number> {
    return fromStore(() => this.records.increment(key, ttlMs));
  }
}

export const recordsOf = (holder: { readonly records: Records }): JsonRecords => new JsonRecords(holder.records);
