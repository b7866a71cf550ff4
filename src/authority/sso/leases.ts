import { randomInt } from 'node:crypto';
import type { Logout, Vouched } from '../../federation/identity';
import { providerIdOf } from '../../federation/settings';
import { digestOf } from '../../federation/text';
import type { Engine } from '../engine';
import type { Realm } from './pending';
import { keyOf, newToken, recordsOf } from './records';

// A session counts only while its lease is in the shared records. Nothing writes a lease again, so a
// request that saves an ended session back to the host's store revives nothing. Records cannot be
// listed, so a person's leases lie in numbered slots under their NameID, where a logout finds them.
// Slots under a session index point to them too, since a logout may name the person in another way.

const SLOTS = 256;
const TRIES = 16;
const INDEX_SLOTS = 32;

export interface Lease {
  key: string;
  id: string;
}

interface Slot {
  id: string;
  sessionIndex?: string;
}

/** What a slot under a session index holds. */
interface Pointer {
  lease: Lease;
  nameId: string;
  user: string;
}

function indexKeysOf({ tenant, sso }: Realm, index: string): string[] {
  const session = digestOf(providerIdOf(sso.settings), index);
  return Array.from({ length: INDEX_SLOTS }, (_, slot) => keyOf(tenant, 'index', session, slot));
}

function slotsOf({ tenant, sso }: Realm, nameId: string): (slot: number) => string {
  const person = digestOf(providerIdOf(sso.settings), nameId);
  return (slot) => keyOf(tenant, 'lease', person, slot);
}

/** When a person's slots are nearly full, the new session takes the place of another. */
async function takeSlot(
  engine: Engine,
  realm: Realm,
  nameId: string,
  index: string | undefined,
  ttlMs: number,
): Promise<Lease> {
  const [records, id, keyAt] = [recordsOf(engine), newToken(), slotsOf(realm, nameId)];
  const slot: Slot = { id, sessionIndex: index && digestOf(index) };
  for (let tries = 1; ; tries++) {
    const key = keyAt(randomInt(SLOTS));
    if (tries === TRIES) await records.set(key, slot, ttlMs);
    if (tries === TRIES || (await records.add(key, slot, ttlMs))) return { key, id };
  }
}

/** Where every slot is a live session's, as when a provider gives everyone one index, only the NameID finds this one. */
async function point(engine: Engine, keys: string[], pointer: Pointer, ttlMs: number): Promise<void> {
  const records = recordsOf(engine);
  if (await records.add(keys[0] as string, pointer, ttlMs)) return;
  const isInUse = async (key: string): Promise<boolean> => {
    const held = await records.get<Pointer>(key);
    if (held && (await holdsLease(engine, held.lease))) return true;
    if (held) await records.take(key);
    return false;
  };
  const inUse = await Promise.all(keys.map(isInUse));
  for (const key of keys.filter((_, at) => !inUse[at])) if (await records.add(key, pointer, ttlMs)) return;
}

export async function grantLease(
  engine: Engine,
  realm: Realm,
  user: string,
  vouched: Vouched,
  ttlMs: number,
): Promise<Lease> {
  const [nameId, index] = [vouched.nameId?.value ?? vouched.logoutName ?? newToken(), vouched.sessionIndex];
  const lease = await takeSlot(engine, realm, nameId, index, ttlMs);
  if (index) await point(engine, indexKeysOf(realm, index), { lease, nameId: digestOf(nameId), user }, ttlMs);
  return lease;
}

export async function holdsLease(engine: Engine, { key, id }: Lease): Promise<boolean> {
  return (await recordsOf(engine).get<Slot>(key))?.id === id;
}

export async function endLease(engine: Engine, lease: Lease): Promise<void> {
  if (await holdsLease(engine, lease)) await recordsOf(engine).take(lease.key);
}

/** Ends a person's sessions that have one of these indexes, or with no index given, all. */
async function endLeasesOf(engine: Engine, realm: Realm, nameId: string, indexes: string[]): Promise<void> {
  const [records, keyAt] = [recordsOf(engine), slotsOf(realm, nameId)];
  const wanted = new Set(indexes.map((index) => digestOf(index)));
  async function end(key: string): Promise<void> {
    const slot = await records.get<Slot>(key);
    if (slot && (wanted.size === 0 || !slot.sessionIndex || wanted.has(slot.sessionIndex))) await records.take(key);
  }
  for (let from = 0; from < SLOTS; from += 32) {
    await Promise.all(Array.from({ length: 32 }, (_, at) => end(keyAt(from + at))));
  }
}

/** An index need not be unique. So where the NameID tells whose it is, other users' sessions stay. */
async function endLeasesAt(engine: Engine, realm: Realm, index: string, nameId: string | undefined): Promise<void> {
  const slots = await Promise.all(indexKeysOf(realm, index).map((key) => recordsOf(engine).get<Pointer>(key)));
  const pointers = slots.filter((each) => each !== undefined);
  const digest = nameId && digestOf(nameId);
  const named = pointers.find((each) => each.nameId === digest)?.user;
  const ending = pointers.filter(({ user }) => user === (named ?? user));
  await Promise.all(ending.map(({ lease }) => endLease(engine, lease)));
}

/** Ends the sessions that a provider's logout names. */
export async function endSessions(engine: Engine, realm: Realm, { nameId, sessionIndexes }: Logout): Promise<void> {
  if (nameId !== undefined) await endLeasesOf(engine, realm, nameId, sessionIndexes);
  for (const index of new Set(sessionIndexes)) await endLeasesAt(engine, realm, index, nameId);
}
