import { randomInt } from 'node:crypto';
import type { Logout } from '../../federation/identity';
import { providerIdOf } from '../../federation/settings';
import { digestOf } from '../../federation/text';
import type { Records } from '../../stores/store';
import { unavailable } from '../../engine/unavailable';
import type { Span } from '../../engine/ended-sign-ins';
import type { Realm } from './pending';
import { keyOf, newToken, recordsOf } from './records';

// A provider's logout says whose sessions to end, and comes with none of their cookies. So each session is
// registered under the person's NameID. The store's records cannot be listed, so a person has 256 numbered
// slots: Bob's laptop may be in slot 17 and his phone in slot 203, and a logout of Bob reads all 256.
// A logout may also name only a session index, so slots under that index point to the registration.
//
// In what is stored, the field and the key of a registration are called `lease`, as released versions read them.

const SLOTS = 256;
const TRIES = 16;
const INDEX_SLOTS = 32;
const EMPTYING_MS = 60_000;

/** A session's slot, and the id by which it knows that the slot is still its own. */
export interface Registration {
  key: string;
  id: string;
}

/** A registration, and its sign-in unless cttm 0.1 made it. */
export interface Registered {
  lease: Registration;
  span?: Omit<Span, 'id'>;
}

type Evict = (registered: Registered) => Promise<void>;

interface Slot extends Pick<Registered, 'span'> {
  id: string;
  sessionIndex?: string;
}

/** What a slot under a session index holds. */
interface Pointer extends Registered {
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

export class SessionRegister {
  private readonly records: ReturnType<typeof recordsOf>;

  constructor(records: Records) {
    this.records = recordsOf({ records });
  }

  /** When a person's slots are nearly full, the new session takes the place of another, which `evict` must end. */
  async add(
    realm: Realm,
    { nameId, index }: { nameId: string; index?: string },
    span: Required<Registered>['span'],
    ttlMs: number,
    evict: Evict,
  ): Promise<Registration> {
    const keyAt = slotsOf(realm, nameId);
    const slot: Slot = { id: newToken(), sessionIndex: index && digestOf(index), span };
    for (let tries = 1; ; tries++) {
      const lease = { key: keyAt(randomInt(SLOTS)), id: slot.id };
      const held = tries >= TRIES && (await this.records.get<Slot>(lease.key));
      if (held) await evict({ lease: { key: lease.key, id: held.id }, span: held.span });
      if (!(await this.records.add(lease.key, slot, ttlMs))) continue;
      const pointer = { lease, span, nameId: digestOf(nameId), user: span.user };
      if (index) await this.point(indexKeysOf(realm, index), pointer, ttlMs, evict);
      return lease;
    }
  }

  async has({ key, id }: Registration): Promise<boolean> {
    return (await this.records.get<Slot>(key))?.id === id;
  }

  async remove(lease: Registration): Promise<void> {
    if (await this.has(lease)) await this.records.take(lease.key);
  }

  async namedBy(realm: Realm, { nameId, sessionIndexes }: Logout): Promise<Registered[]> {
    const found = nameId === undefined ? [] : await this.of(realm, nameId, sessionIndexes);
    for (const index of new Set(sessionIndexes)) found.push(...(await this.at(realm, index, nameId)));
    return [...new Map(found.map((registered) => [registered.lease.id, registered])).values()];
  }

  /**
   * A user who holds every slot gives up the oldest, or could keep a session from the logout by signing in often.
   * Where others hold some, as when a provider gives everyone one index, only the NameID finds this one.
   */
  private async point(keys: string[], pointer: Pointer, ttlMs: number, evict: Evict): Promise<void> {
    const { records } = this;
    if (await records.add(keys[0] as string, pointer, ttlMs)) return;
    for (let tries = 0; tries < TRIES; tries++) {
      const slots = await Promise.all(keys.map((key) => this.livePointerAt(key)));
      for (const key of keys.filter((_, at) => !slots[at])) if (await records.add(key, pointer, ttlMs)) return;
      const live = slots.filter((each) => each !== undefined);
      if (live.some(({ user }) => user !== pointer.user)) return;
      const [oldest] = live.sort((a, b) => (a.span?.startedAt ?? 0) - (b.span?.startedAt ?? 0));
      if (oldest && live.length === keys.length) await evict(oldest);
    }
    throw unavailable(undefined, 'This person has too many sign-ins under way. Try again.');
  }

  /** Empties a slot whose registration is gone. Only one caller does, since a second would remove the first one's pointer. */
  private async livePointerAt(key: string): Promise<Pointer | undefined> {
    const { records } = this;
    const held = await records.get<Pointer>(key);
    if (!held || (await this.has(held.lease))) return held;
    if (await records.add(`${key}:${held.lease.id}`, 1, EMPTYING_MS)) await records.take(key);
    return undefined;
  }

  /** A person's registrations that have one of these indexes, or with no index given, all. */
  private async of(realm: Realm, nameId: string, indexes: string[]): Promise<Registered[]> {
    const keyAt = slotsOf(realm, nameId);
    const wanted = new Set(indexes.map((index) => digestOf(index)));
    const found: Registered[] = [];
    const look = async (key: string): Promise<void> => {
      const slot = await this.records.get<Slot>(key);
      if (slot && (wanted.size === 0 || !slot.sessionIndex || wanted.has(slot.sessionIndex)))
        found.push({ lease: { key, id: slot.id }, span: slot.span });
    };
    for (let from = 0; from < SLOTS; from += 32) {
      await Promise.all(Array.from({ length: 32 }, (_, at) => look(keyAt(from + at))));
    }
    return found;
  }

  /** An index need not be unique. So where the NameID tells whose it is, other users' registrations are left out. */
  private async at(realm: Realm, index: string, nameId: string | undefined): Promise<Registered[]> {
    const slots = await Promise.all(indexKeysOf(realm, index).map((key) => this.records.get<Pointer>(key)));
    const pointers = slots.filter((each) => each !== undefined);
    const digest = nameId && digestOf(nameId);
    const named = pointers.find((each) => each.nameId === digest)?.user;
    return pointers.filter(({ user }) => user === (named ?? user));
  }
}
