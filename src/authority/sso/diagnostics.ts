import { randomBytes } from 'node:crypto';
import type { SignInFailure } from '../../federation/failure';
import type { Vouched } from '../../federation/identity';
import type { TenantFact } from '../../policy/facts/facts';
import { defined, showTime } from '../../base/values';
import type { Engine } from '../../engine/engine';
import { keyOf, recordsOf } from './records';
import type { Admitted } from './sign-in';
import type { TypeOf } from '../../base/shapes';
import type { shownAttributes, shownFailure } from './shapes';

const KEPT_MS = 7 * 24 * 3_600_000;
const COUNTER_MS = 52 * KEPT_MS;
/** Anyone can cause a failure, so a tenant's go round in this many slots. */
const SLOTS = 1_000;
const LISTED = 20;
const SHOWN = { attributes: 100, values: 200, text: 256, inAll: 16_000 };

export type ShownAttributes = TypeOf<typeof shownAttributes>;

/** Attributes are there only if the provider's answer was genuine and meant for this tenant. */
export type ShownFailure = TypeOf<typeof shownFailure>;

export interface ShownSignIn extends ShownAttributes, Pick<Admitted, 'user' | 'roles' | 'warnings'> {
  at: string;
}

const shorten = (text: string): string => (text.length > SHOWN.text ? `${text.slice(0, SHOWN.text)}…` : text);

export function showAttributes({ nameId, attributes }: Vouched): ShownAttributes {
  let room = SHOWN.inAll;
  const fits = (value: string, at: number): boolean => at === 0 || (room -= value.length) > 0;
  return defined({
    nameId: nameId && shorten(nameId.value),
    nameIdFormat: nameId?.format && shorten(nameId.format),
    attributes: attributes.slice(0, SHOWN.attributes).map(([name, values]) => ({
      name: shorten(name),
      values: values.slice(0, SHOWN.values).map(shorten).filter(fits),
      count: values.length,
    })),
  });
}

const timeOf = (engine: Engine): string => showTime(engine.settings.now()) as string;

/** Gives the reference, whose first part is its slot. */
export async function recordFailure(
  engine: Engine,
  tenant: TenantFact,
  { code: cause, message, user }: SignInFailure,
  vouched?: Vouched,
): Promise<string> {
  const records = recordsOf(engine);
  const slot = (await records.increment(keyOf(tenant, 'failures'), COUNTER_MS)) % SLOTS;
  const reference = `${String(slot).padStart(3, '0')}-${randomBytes(4).toString('hex').toUpperCase()}`;
  const failure: ShownFailure = {
    reference,
    at: timeOf(engine),
    cause,
    message,
    ...defined({ user }),
    ...(vouched && showAttributes(vouched)),
  };
  await records.set(keyOf(tenant, 'failure', slot), failure, KEPT_MS);
  return reference;
}

export async function failureByReference(
  engine: Engine,
  tenant: TenantFact,
  typed: string,
): Promise<ShownFailure | undefined> {
  const parts = /^(\d{3})-?([\dA-F]{8})$/.exec(typed.trim().toUpperCase());
  if (!parts) return undefined;
  const failure = await recordsOf(engine).get<ShownFailure>(keyOf(tenant, 'failure', Number(parts[1])));
  return failure?.reference === `${parts[1]}-${parts[2]}` ? failure : undefined;
}

/** The newest first. */
export async function recentFailures(engine: Engine, tenant: TenantFact): Promise<ShownFailure[]> {
  const records = recordsOf(engine);
  const count = (await records.get<number>(keyOf(tenant, 'failures'))) ?? 0;
  const keys = Array.from({ length: Math.min(count, LISTED) }, (_, at) =>
    keyOf(tenant, 'failure', (count - at) % SLOTS),
  );
  return (await Promise.all(keys.map((key) => records.get<ShownFailure>(key)))).filter((each) => each !== undefined);
}

export function recordSignIn(engine: Engine, tenant: TenantFact, admitted: Admitted, vouched: Vouched): Promise<void> {
  const { user, roles, warnings } = admitted;
  const signIn: ShownSignIn = { at: timeOf(engine), user, roles, warnings, ...showAttributes(vouched) };
  return recordsOf(engine).set(keyOf(tenant, 'last'), signIn, KEPT_MS);
}

export function lastSignIn(engine: Engine, tenant: TenantFact): Promise<ShownSignIn | undefined> {
  return recordsOf(engine).get(keyOf(tenant, 'last'));
}
