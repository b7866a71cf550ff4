import { CttmError } from '../../base/errors';
import { SignInFailure } from '../../federation/failure';
import type { Vouched } from '../../federation/identity';
import { SSO_LIMITS } from '../../federation/limits';
import type { Sso } from '../../federation/settings';
import { digestOf } from '../../federation/text';
import { callerHolds } from '../../policy/decisions/callers';
import type { TenantFact } from '../../policy/facts/facts';
import { fullName } from '../../policy/facts/names';
import type { Quotas } from '../../policy/rules/safeguards';
import { setSso } from '../../policy/rules/sso';
import type { Engine } from '../../engine/engine';
import { showAttributes } from './diagnostics';
import { basisOf, type Pending, type Realm } from './pending';
import { keyOf, newToken, recordsOf } from './records';
import { ssoOf } from './settings';
import { type Admitted, signIn } from './sign-in';
import type { TypeOf } from '../../base/shapes';
import type { ssoTestResult } from './shapes';

// A trial is a sign-in by settings that are not saved. It changes nothing, and signs nobody in.
// Its requests are kept apart from those of real sign-ins, so an answer to one is none to the other.

const LASTS_MS = 15 * 60_000;

export interface Trial extends Realm {
  /** Of the id that opens it. */
  digest: string;
}

export type SsoTestResult = TypeOf<typeof ssoTestResult>;

type Request = Pick<Pending, 'oidc'> & { id: string };

/** A tenant has one trial at a time, which bounds what it can store. */
const slot = (tenant: TenantFact, part: 'settings' | 'request' | 'result' | 'trade'): string =>
  keyOf(tenant, 'trial', part);

export async function openTrial(engine: Engine, { tenant, sso }: Realm): Promise<string> {
  const id = newToken();
  const kept = { digest: digestOf(id), sso, expiresAt: engine.settings.now() + LASTS_MS };
  await recordsOf(engine).set(slot(tenant, 'settings'), kept, LASTS_MS);
  return id;
}

export async function trialOf(engine: Engine, tenant: TenantFact): Promise<Trial | undefined> {
  const kept = await recordsOf(engine).get<{ digest: string; sso: Sso; expiresAt: number }>(slot(tenant, 'settings'));
  return kept && !engine.moment().hasPassed(kept.expiresAt)
    ? { tenant, sso: kept.sso, digest: kept.digest }
    : undefined;
}

export function keepTrialRequest(engine: Engine, { tenant, digest }: Trial, request: Request): Promise<void> {
  return recordsOf(engine).set(slot(tenant, 'request'), { digest, ...request }, LASTS_MS);
}

/** The request that the trial last sent, while it is unanswered. */
export async function trialRequest(engine: Engine, { tenant, digest }: Trial): Promise<Request | undefined> {
  const kept = await recordsOf(engine).get<Request & { digest: string }>(slot(tenant, 'request'));
  return kept?.digest === digest ? kept : undefined;
}

/**
 * Call it before a trial's code goes to its provider. Both providers answer at one address, so the one under test
 * can pass the browser on to the saved one, and be sent a person's code for a sign-in that it has started itself.
 */
export async function noteTrade(engine: Engine, { tenant, sso }: Realm): Promise<void> {
  await engine.refresh();
  const saved = await engine.peek((view) => ssoOf(view, tenant.name));
  if (saved?.settings.oidc?.issuer === sso.settings.oidc?.issuer) return;
  await recordsOf(engine).set(slot(tenant, 'trade'), newToken(), SSO_LIMITS.pendingMs + SSO_LIMITS.clockSkewMs);
}

/** Changes whenever a trial sends a code to another provider than the saved one. */
export function lastForeignTrade(engine: Engine, tenant: TenantFact): Promise<string | undefined> {
  return recordsOf(engine).get(slot(tenant, 'trade'));
}

/** Refuses a sign-in whose code may have gone to a provider under test. */
export async function requireNoTradeSince(engine: Engine, tenant: TenantFact, started: Pending): Promise<void> {
  const last = await lastForeignTrade(engine, tenant);
  if (last === undefined || last === started.foreignTrade) return;
  throw new SignInFailure('settings_changed', 'Another provider was tested while this sign-in was under way.');
}

/** Signs the person in on a draft, which is then thrown away. */
async function rehearse(engine: Engine, trial: Trial, vouched: Vouched, quotas: Quotas): Promise<SsoTestResult> {
  const { name } = trial.tenant;
  let mayManage = false;
  const answer = { vouched, returnTo: '/', basis: basisOf(trial) };
  const { user, roles, warnings }: Admitted = await signIn(engine, name, answer, quotas, (request) =>
    engine.preview({
      ...request,
      *plan(context) {
        yield* setSso(context, trial.sso, 'operator');
        yield* request.plan(context);
        const managing = fullName('permission', 'tenant.manage', name);
        mayManage = yield* callerHolds(context.draft, { user: request.actor as string }, managing, context.moment);
      },
    }),
  );
  return { state: 'passed', user, roles, warnings, mayManage };
}

/** Records what comes of a provider's answer, which `verify` checks. */
export async function concludeTrial(
  engine: Engine,
  trial: Trial,
  quotas: Quotas,
  verify: () => Promise<Vouched>,
): Promise<void> {
  const records = recordsOf(engine);
  await records.take(slot(trial.tenant, 'request'));
  let vouched: Vouched | undefined;
  let result: SsoTestResult;
  try {
    result = await rehearse(engine, trial, (vouched = await verify()), quotas);
  } catch (error) {
    if (!(error instanceof SignInFailure || error instanceof CttmError)) throw error;
    result = { state: 'failed', message: error.message };
  }
  const kept = { digest: trial.digest, result: { ...result, ...(vouched && showAttributes(vouched)) } };
  await records.set(slot(trial.tenant, 'result'), kept, LASTS_MS);
}

export async function resultOfTrial(engine: Engine, tenant: TenantFact, id: string): Promise<SsoTestResult> {
  const kept = await recordsOf(engine).get<{ digest: string; result: SsoTestResult }>(slot(tenant, 'result'));
  if (kept?.digest === digestOf(id)) return kept.result;
  if ((await trialOf(engine, tenant))?.digest === digestOf(id)) return { state: 'waiting' };
  throw new CttmError(
    'not_found',
    `This test is over. One lasts ${LASTS_MS / 60_000} minutes, or until the next is started.`,
  );
}
