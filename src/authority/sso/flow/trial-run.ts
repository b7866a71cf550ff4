import { inOneStep } from '../../../base/work';
import { Budget } from '../../../engine/work/budget';
import { SignInFailure } from '../../../federation/failure';
import type { Outgoing } from '../../../federation/saml/outgoing';
import { digestOf } from '../../../federation/text';
import { isTenantName } from '../../../policy/facts/names';
import { newToken } from '../records';
import { concludeTrial, keepTrialRequest, type Trial, trialOf, trialRequest } from '../trial';
import { mayAttempt, type Step } from './attempt-counts';
import { loadOidc, loadSaml, protocolOf } from './protocols';
import type { Site } from './site';

/** Starts a trial's request id, which comes back as SAML's RelayState or as OpenID Connect's state. */
const MARK = '_test';

/** A tenant's test of sign-in settings, as one request meets it. */
export interface TrialRun {
  isOpenedBy(id: string): boolean;
  /** Counts this attempt, and says whether it is within the limit. */
  isAllowed(step: Step): Promise<boolean>;
  /** Gives the request for the provider. If none can be made, the trial has ended with that failure. */
  start(): Promise<Outgoing | undefined>;
  /** The request that it last sent, while that is unanswered. */
  awaited(): Promise<
    { id: string; conclude(answer: { query: string; samlResponse: unknown }): Promise<void> } | undefined
  >;
}

async function start(site: Site, trial: Trial): Promise<Outgoing | undefined> {
  const id = MARK + newToken();
  try {
    const request = await (await protocolOf(trial)).trialRequest(site, trial, id);
    await keepTrialRequest(site.engine, trial, { id, oidc: 'oidc' in request ? request.oidc : undefined });
    return request;
  } catch (error) {
    if (!(error instanceof SignInFailure)) throw error;
    await concludeTrial(site.engine, trial, site.quotas, () => Promise.reject(error));
    return undefined;
  }
}

async function awaited(site: Site, trial: Trial): ReturnType<TrialRun['awaited']> {
  const request = await trialRequest(site.engine, trial);
  if (!request) return undefined;
  const { id, oidc } = request;
  return {
    id,
    conclude: ({ query, samlResponse }) =>
      concludeTrial(site.engine, trial, site.quotas, async () =>
        oidc
          ? (await loadOidc()).verifyTrial(site, trial, query, { state: id, ...oidc })
          : (await loadSaml()).verifyTrial(site, trial, samlResponse, id),
      ),
  };
}

export async function trialAt(site: Site, name: string, ip: string): Promise<TrialRun | undefined> {
  if (!isTenantName(name)) return undefined;
  const tenant = await site.engine.read((view) => inOneStep(() => view.tenant(name)), new Budget(name));
  const trial = tenant && (await trialOf(site.engine, tenant));
  if (!trial) return undefined;
  return {
    isOpenedBy: (id) => trial.digest === digestOf(id),
    isAllowed: (step) => mayAttempt({ ...trial, site, ip }, step),
    start: () => start(site, trial),
    awaited: () => awaited(site, trial),
  };
}
