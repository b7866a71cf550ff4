import { CttmError } from '../../base/errors';
import type { AuthorityEvents } from '../../base/events';
import type { Engine } from '../../engine/engine';
import { budgetFor } from '../../engine/requests';
import { paceOf } from '../../engine/work/pacer';
import { type Caller, requireRight } from '../../policy/decisions/callers';
import { readTenantName } from '../../policy/facts/names';
import type { Quotas } from '../../policy/rules/safeguards';
import type { Credentials } from '../callers/credentials';
import { identify } from '../callers/identify';
import { throttle } from '../callers/throttle';
import { engineOf } from '../engine-of';
import { ActingTenant, type CallOptions } from '../operations/acting';
import type { HttpSide, RouteCall } from '../operations/routes';
import { baseUrlOf } from '../sso/address';
import { everywhere, requireRoster } from '../upkeep/everywhere';
import type { AdminRoute } from './routes';

/** A request whose body has not been read. */
export interface Arrival {
  route: AdminRoute;
  caller: Caller | 'operator';
  /** As the path has it. */
  tenant?: string;
  isUpload: boolean;
}

/** A request whose caller has the right that its route needs. */
export interface Admitted extends Pick<RouteCall, 'pace'> {
  /** Runs the route with what was sent, once that has been validated. */
  answer(sent: Record<string, unknown>, options: Omit<CallOptions, 'caller'>, http: HttpSide): Promise<object>;
}

/** Reads the request's input, and gives the work that answers it. */
type Prepare = (admitted: Admitted) => Promise<() => Promise<void>>;

/** Refuses a caller before any of the body is read, or else serves it in its turn. */
export type Admit = (arrival: Arrival, prepare: Prepare) => Promise<void>;

/** More than a silent process takes by default, and less than proxies wait by default. */
const WAIT_MS = 30_000;

/** All that the admin API has of the library. */
export class AdminService {
  private readonly engine: Engine;

  constructor(authority: object) {
    this.engine = engineOf(authority);
  }

  get quotas(): Quotas {
    return this.engine.settings.quotas;
  }

  /** The `baseUrl` of this process's SSO router, if it has one. */
  get ssoUrl(): string | undefined {
    return baseUrlOf(this.engine);
  }

  report(error: unknown): void {
    this.engine.events.report(error);
  }

  tellRefusal(refusal: AuthorityEvents['refusal']): void {
    this.engine.events.emit('refusal', refusal);
  }

  /** `credentialsOf` gives 'operator' for the operator's key. */
  async identify(credentialsOf: () => Credentials | 'operator'): Promise<Caller | 'operator' | undefined> {
    // What any process acknowledged before this request counts for all of it, a key's revocation too.
    await this.engine.refresh();
    const credentials = credentialsOf();
    return credentials === 'operator' ? credentials : identify(this.engine, credentials);
  }

  /** The caller's name as first written. */
  async nameOf({ user }: Caller): Promise<string> {
    return (await this.engine.peek((view) => view.name(user)))?.name ?? user;
  }

  /** Holds the caller's tenant in memory until a response has ended. */
  async keep(caller: Caller, response: Parameters<Engine['tenantPins']['keepDuring']>[0]): Promise<void> {
    await this.engine.tenantPins.keepDuring(response, caller, []);
  }

  admission(rateLimits: { reads: number; changes: number }): Admit {
    const inTurn = throttle(this.engine, rateLimits);
    return async (arrival, prepare) => {
      const { route, caller, isUpload } = arrival;
      const tenant = await this.requireRight(arrival);
      const budget = budgetFor({ caller }, tenant || undefined);
      const pace = paceOf(budget);
      const answer: Admitted['answer'] = async (sent, options, http) => {
        const acting = new ActingTenant(this.engine, tenant, { ...options, caller });
        return route.answer(sent, { ...http, tenant, acting, pace });
      };
      if (caller === 'operator') return (await prepare({ pace, answer }))();

      // Only those with a right in a tenant spend its allowance. Elsewhere, each user has one.
      const spender = tenant || (await this.nameOf(caller));
      return inTurn({ spender, isChange: route.method !== 'GET', isUpload, budget }, () => prepare({ pace, answer }));
    };
  }

  /** Refuses where the store cannot tell whether a change holds everywhere. */
  requireCanWait(): void {
    requireRoster(this.engine);
  }

  /** The change has been made either way, so a failure here must not look like a refusal. */
  holdsEverywhere({ revision = this.engine.revision }: { revision?: number }): Promise<boolean> {
    return everywhere(this.engine, revision, { timeoutMs: WAIT_MS }).then(
      () => true,
      (error: unknown) => (error instanceof CttmError ? false : Promise.reject(error)),
    );
  }

  /** Gives the path's tenant as first written, or '' for a route that has none. */
  private async requireRight({ route: { needs }, caller, tenant }: Arrival): Promise<string> {
    if (needs === 'operator' && caller !== 'operator') {
      throw new CttmError('forbidden', 'Only the operator may do this.', { reason: 'operator_only' });
    }
    return this.engine.read(
      function* (view, moment) {
        if (needs === 'caller' || needs === 'operator') return '';
        const name = readTenantName(tenant);
        yield* requireRight(view, caller, needs, name, moment);
        return view.tenant(name)?.name ?? name;
      },
      budgetFor({ caller }, undefined),
    );
  }
}
