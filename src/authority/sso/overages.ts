import { showTime } from '../../base/values';
import { digestOf } from '../../federation/text';
import type { NameFact, TenantFact } from '../../policy/facts/facts';
import type { Engine } from '../../engine/engine';
import { keyOf, recordsOf } from './records';

// Entra ID leaves the groups out for the few users who have too many, and the next person's sign-in
// must not hide that. Records cannot be listed, so the users are also noted in slots that go round.

const KEPT_MS = 90 * 24 * 3_600_000;
const COUNTER_MS = 20 * KEPT_MS;
const SLOTS = 200;

type User = Pick<NameFact, 'name' | 'born'>;

export interface Overage {
  user: string;
  /** The user's last sign-in. */
  at: string;
}

const keyFor = (tenant: TenantFact, { name, born = 0 }: User): string => keyOf(tenant, 'overage', digestOf(name, born));

/** Notes whether a user's groups were left out at this sign-in. */
export async function noteOverage(engine: Engine, tenant: TenantFact, user: User, isLeftOut: boolean): Promise<void> {
  const [records, key] = [recordsOf(engine), keyFor(tenant, user)];
  const earlier = await records.get<{ slot: number }>(key);
  if (!isLeftOut) return void (earlier && (await records.take(key)));
  const hasSlot = earlier && (await records.get<string>(keyOf(tenant, 'overages', earlier.slot))) === user.name;
  const slot = hasSlot ? earlier.slot : (await records.increment(keyOf(tenant, 'overages'), COUNTER_MS)) % SLOTS;
  await records.set(key, { slot, at: engine.settings.now() }, KEPT_MS);
  await records.set(keyOf(tenant, 'overages', slot), user.name, KEPT_MS);
}

/** When a user last signed in, if the groups were left out then. */
export async function overageOf(engine: Engine, tenant: TenantFact, user: User): Promise<string | undefined> {
  return showTime((await recordsOf(engine).get<{ at: number }>(keyFor(tenant, user)))?.at);
}

/** The users whose groups were left out at their last sign-in, the newest first. */
export async function recentOverages(engine: Engine, tenant: TenantFact): Promise<Overage[]> {
  const records = recordsOf(engine);
  const count = (await records.get<number>(keyOf(tenant, 'overages'))) ?? 0;
  const slots = Array.from({ length: Math.min(count, SLOTS) }, (_, at) => (count - at) % SLOTS);
  const names = new Set(await Promise.all(slots.map((slot) => records.get<string>(keyOf(tenant, 'overages', slot)))));
  const found = await Promise.all(
    [...names].map(async (name) => {
      const user = name === undefined ? undefined : await engine.peek((view) => view.name(name));
      const at = user && (await overageOf(engine, tenant, user));
      return user && at ? [{ user: user.name, at }] : [];
    }),
  );
  return found.flat().sort((a, b) => b.at.localeCompare(a.at));
}
