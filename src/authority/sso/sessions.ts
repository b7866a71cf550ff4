import type { Logout, Vouched } from '../../federation/identity';
import { isUpgraded } from '../../policy/facts/format';
import type { Records } from '../../stores/store';
import type { Engine } from '../../engine/engine';
import { fromStore } from '../../engine/unavailable';
import type { Span } from '../../engine/ended-sign-ins';
import { type Registration, type Registered, SessionRegister } from './session-register';
import type { Realm } from './pending';
import { newToken } from './records';

// A sign-in stands until it expires or is among the ended ones, which every process follows. One that
// began at format 1 also needs its registration, for the rest of its life: a process of cttm 0.1 ends it by
// deleting that, and tells nobody.

/** For a registration of cttm 0.1, which does not say when it expires. */
const LONGEST_SESSION_MS = 366 * 24 * 3_600_000;

/** Names a sign-in. It is plain JSON. */
export interface SignIn extends Span {
  /** Names the list of ended sign-ins that it began under. If the store loses that list, it ends. None if it began at format 1. */
  epoch?: string;
}

/** A sign-in as a session keeps it. One that cttm 0.1 made has no `startedAt`. */
export interface Session extends Pick<SignIn, 'user' | 'expiresAt' | 'epoch'> {
  startedAt?: number;
  /** The stored name of its registration. */
  lease: Registration;
}

export function signInOf({ lease, user, startedAt = 0, expiresAt, epoch }: Session): SignIn {
  return { id: lease.id, user, startedAt, expiresAt, epoch };
}

/**
 * Whether a sign-in has neither expired nor been logged out. Ask while `engine.isFresh`. It does not
 * look at the user, nor at the registration, without which it misses a logout in a process of cttm 0.1.
 */
export function signInStands(engine: Engine, signIn: SignIn): boolean {
  return engine.endedSignIns.stands(signIn);
}

/** From format 2 on, registrations are in the store, so that a provider's logout finds them whatever Redis forgets. */
const recordsFor = (engine: Engine, epoch: string | undefined): Records =>
  epoch === undefined ? engine.records : engine.store.records;

export function isRegistered(engine: Engine, { lease, epoch }: Session): Promise<boolean> {
  return new SessionRegister(recordsFor(engine, epoch)).has(lease);
}

/** The registration goes last, so that after a failure the provider's next try finds the sign-in. */
async function end(
  engine: Engine,
  register: SessionRegister,
  ending: Required<Registered>[],
  epoch?: string,
): Promise<void> {
  if (ending.length === 0) return;
  const { report } = engine.events;
  const post = async (): Promise<void> => {
    await fromStore(() => engine.endedSignIns.end(ending.map(({ lease, span }) => ({ ...span, id: lease.id }))));
    engine.wakeOthers();
  };
  const unregister = (): Promise<unknown> => Promise.all(ending.map(({ lease }) => register.remove(lease)));
  if (epoch !== undefined || isUpgraded(engine.view)) await post().then(() => unregister().catch(report));
  else await unregister().then(() => post().catch(report));
}

function withSpan(engine: Engine, { tenant }: Realm, { lease, span }: Registered): Required<Registered> {
  const expiresAt = engine.settings.now() + LONGEST_SESSION_MS;
  return { lease, span: span ?? { user: tenant.name, startedAt: 0, expiresAt } };
}

export async function beginSession(
  engine: Engine,
  realm: Realm,
  user: string,
  vouched: Vouched,
  lifetimeMs: number,
): Promise<Session> {
  const { endedSignIns } = engine;
  const epoch = isUpgraded(engine.view) ? endedSignIns.epoch : undefined;
  const span = { user, startedAt: endedSignIns.startFor(user), expiresAt: engine.settings.now() + lifetimeMs };
  const register = new SessionRegister(recordsFor(engine, epoch));
  const person = { nameId: vouched.nameId?.value ?? vouched.logoutName ?? newToken(), index: vouched.sessionIndex };
  const evict = (registered: Registered): Promise<void> => end(engine, register, [withSpan(engine, realm, registered)]);
  return { ...span, epoch, lease: await register.add(realm, person, span, lifetimeMs, evict) };
}

export async function endOwnSession(engine: Engine, session: Session): Promise<void> {
  const { lease, user, startedAt = 0, expiresAt, epoch } = session;
  if (engine.moment().hasPassed(expiresAt)) return;
  await end(
    engine,
    new SessionRegister(recordsFor(engine, epoch)),
    [{ lease, span: { user, startedAt, expiresAt } }],
    epoch,
  );
}

/** Ends the sessions that a provider's logout names: first those in the store, which need no Redis. */
export async function endSessions(engine: Engine, realm: Realm, logout: Logout): Promise<void> {
  for (const records of new Set([engine.store.records, engine.records])) {
    const register = new SessionRegister(records);
    const named = await register.namedBy(realm, logout);
    await end(
      engine,
      register,
      named.map((registered) => withSpan(engine, realm, registered)),
    );
  }
}
