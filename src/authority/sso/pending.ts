import { SignInFailure } from '../../federation/failure';
import type { Vouched } from '../../federation/identity';
import { SSO_LIMITS } from '../../federation/limits';
import { providerIdOf, type Sso } from '../../federation/settings';
import { digestOf } from '../../federation/text';
import type { TenantFact } from '../../policy/facts/facts';
import { fold } from '../../policy/facts/names';
import type { Engine } from '../../engine/engine';
import { keyOf, newToken, recordsOf } from './records';

/** From the provider's answer to the GET that follows it. */
const TICKET_MS = 60_000;

/** A tenant that has sign-in set up. */
export interface Realm {
  tenant: TenantFact;
  sso: Sso;
}

/** A sign-in that a browser has started. */
export interface Pending {
  /** Names the cookie that ties it to that browser, and proves its value. */
  browser: { id: string; digest: string };
  returnTo: string;
  oidc?: { verifier: string; nonce: string };
  /** What `lastForeignTrade` gave at its start. */
  foreignTrade?: string;
}

/** A provider's answer that has been verified, and waits for its browser. */
export interface Answer {
  vouched: Vouched;
  /** None if the sign-in started at the provider. */
  browser?: Pending['browser'];
  returnTo: string;
  /** The `basisOf` the settings that verified it. */
  basis: string;
  /** What the browser's session must hold, where it is in doubt whether its cookie gets set. */
  probe?: string;
}

/** Changes with anything that decides whether an answer is believed. */
export function basisOf({ tenant, sso: { settings } }: Realm): string {
  const { certificates = [], allowUnsolicited = false } = settings.saml ?? {};
  return digestOf(tenant.born, providerIdOf(settings), String(allowUnsolicited), ...certificates);
}

async function keep(engine: Engine, key: string, value: unknown, ttlMs: number): Promise<void> {
  await recordsOf(engine).set(key, { value, expiresAt: engine.settings.now() + ttlMs }, ttlMs);
}

/** Of racing callers in any process, one gets it. */
async function take<T>(engine: Engine, key: string): Promise<T | undefined> {
  const kept = await recordsOf(engine).take<{ value: T; expiresAt: number }>(key);
  return kept && !engine.moment().hasPassed(kept.expiresAt) ? kept.value : undefined;
}

const requestKey = ({ tenant, sso }: Realm, kind: string, id: string): string =>
  keyOf(tenant, kind, digestOf(providerIdOf(sso.settings), id));

export function keepPending(engine: Engine, realm: Realm, id: string, pending: Pending): Promise<void> {
  return keep(engine, requestKey(realm, 'pending', id), pending, SSO_LIMITS.pendingMs);
}

export async function takePending(engine: Engine, realm: Realm, id: string): Promise<Pending> {
  const pending = await take<Pending>(engine, requestKey(realm, 'pending', id));
  if (pending) return pending;
  throw new SignInFailure(
    'unknown_request',
    `No sign-in waits for this answer. It was answered already, took more than ${SSO_LIMITS.pendingMs / 60_000} minutes, or was started for another tenant or provider.`,
  );
}

/** Gives a ticket that only the browser which brought the answer learns. */
export async function keepAnswer(engine: Engine, { tenant }: Realm, answer: Answer): Promise<string> {
  const ticket = newToken();
  await keep(engine, keyOf(tenant, 'answer', digestOf(ticket)), answer, TICKET_MS);
  return ticket;
}

export async function takeAnswer(engine: Engine, { tenant }: Realm, ticket: string): Promise<Answer> {
  const answer = await take<Answer>(engine, keyOf(tenant, 'answer', digestOf(ticket)));
  if (answer) return answer;
  throw new SignInFailure('unknown_request', 'The last step of this sign-in was repeated, or came too late.');
}

export function keepLogout(engine: Engine, realm: Realm, id: string, returnTo: string): Promise<void> {
  return keep(engine, requestKey(realm, 'logout', id), returnTo, SSO_LIMITS.pendingMs);
}

export function takeLogout(engine: Engine, realm: Realm, id: string): Promise<string | undefined> {
  return take(engine, requestKey(realm, 'logout', id));
}

/** By the tenant's name alone, so that creating it again does not make an old message new. */
const usedKey = ({ tenant }: Realm, id: string): string => `sso:used:${digestOf(fold(tenant.name), id)}`;

/** Refuses a message that was seen before. The ids go to the store, since Redis may forget. */
export async function useOnce(engine: Engine, realm: Realm, id: string): Promise<void> {
  const ttlMs = SSO_LIMITS.messageAgeMs + 3 * SSO_LIMITS.clockSkewMs;
  if (await recordsOf(engine.store).add(usedKey(realm, id), 1, ttlMs)) return;
  throw new SignInFailure('replayed', 'This message was received before, and each works only once.');
}

/** Lets a message come again, because what it asked for could not be done. */
export async function forgetUse(engine: Engine, realm: Realm, id: string): Promise<void> {
  await recordsOf(engine.store).take(usedKey(realm, id));
}
