import { type Caller, callerHolds, credentialOf } from '../policy/decisions/callers';
import type { Question } from '../policy/decisions/holdings';
import { fingerprintOf } from '../policy/decisions/outcomes';
import type { Passed } from '../policy/decisions/terms';
import { fold, tenantOf } from '../policy/facts/names';
import type { PreparedCaller } from '../policy/graph/prepared-caller';
import { CttmError } from '../base/errors';
import { type Lifetime, Moment } from '../base/moment';
import { keepListingsOf } from '../policy/shown/listings';
import { type Preview, showPreview } from '../policy/shown/preview';
import { existingTenant, type View } from '../policy/facts/view';
import { finishWithin, inOneStep, type Work } from '../base/work';
import { openBroker, openStore } from '../stores/open';
import type { Broker, Records, Store } from '../stores/store';
import { Budget } from './work/budget';
import { Committer } from './commit/committer';
import { TenantPins } from './demand/tenant-pins';
import { Events } from '../base/events';
import { Freshness } from './freshness';
import { RosterEntry } from './roster-entry';
import type { EngineSettings } from './settings';
import { Pacer } from './work/pacer';
import { RecentPreviews, requireSameAsThen } from './commit/precondition';
import { Replica } from './replica';
import { accountOf, type ChangeRequest, type Committed, outcomeOf, requireMayChange } from './requests';
import { RollCall } from './roll-call';
import { scheduler } from './work/scheduler';
import { EndedSignIns } from './ended-sign-ins';
import { closedError, unavailable } from './unavailable';

/** Some tens of milliseconds. */
const STEPS_WITH_NO_PAUSE = 30_000;
/** Announced in place of a revision, to make the others poll although the log has not moved. */
const NEWS = -1;
const NOTHING_PASSED: Passed = {};

/** What stands behind an authority. Users never see it. */
export class Engine {
  readonly tenantPins: TenantPins;
  readonly endedSignIns: EndedSignIns;
  readonly rollCall: RollCall;
  private readonly freshness: Freshness;
  private readonly committer: Committer;
  private readonly previews = new RecentPreviews();
  private readonly stands = (lifetime: Lifetime): boolean => this.endedSignIns.stands(lifetime);
  private broker: Broker | undefined;
  private closing: Promise<void> | undefined;

  private constructor(
    readonly settings: EngineSettings,
    readonly store: Store,
    readonly events: Events,
    private readonly replica: Replica,
  ) {
    const { maxStalenessMs, now } = settings;
    this.endedSignIns = new EndedSignIns(store.bulletin, now);
    const rosterEntry = new RosterEntry(store.bulletin, replica, this.endedSignIns, maxStalenessMs, events.report);
    this.tenantPins = new TenantPins(replica);
    this.freshness = new Freshness(replica, rosterEntry, maxStalenessMs, events.report);
    this.rollCall = new RollCall(store.bulletin, () => {
      this.wakeOthers();
      this.freshness.wake();
    });
    this.committer = new Committer({
      replica,
      store,
      clock: settings.now,
      previews: this.previews,
      onCommitted: (revision) => this.broker?.announce(revision),
    });
  }

  static async open(settings: EngineSettings): Promise<Engine> {
    const events = new Events();
    const store = await openStore(settings, events.report).catch((error: unknown) => {
      throw unavailable(error, `The store cannot be opened: ${(error as Error).message}`);
    });
    const replica = new Replica(store, events, settings.now, store.loadPartitions && settings.roomBytes);
    const engine = new Engine(settings, store, events, replica);
    try {
      engine.broker = await openBroker(settings, {
        onAnnounced: (revision) => revision !== engine.revision && engine.freshness.wake(),
        onError: events.report,
      });
      await engine.freshness.start();
    } catch (error) {
      await engine.close();
      throw error;
    }
    return engine;
  }

  get revision(): number {
    return this.replica.position.revision;
  }

  get stalenessMs(): number {
    return this.freshness.stalenessMs;
  }

  /** In Redis if there is one, which may forget them at a restart. What must outlast that goes to `store.records`. */
  get records(): Records {
    return (this.broker ?? this.store).records;
  }

  /** While this holds, `view`, `lookUp` and `decideAtOnce` may be used at once. Otherwise await `ready()` first. */
  get isFresh(): boolean {
    return this.freshness.isFresh;
  }

  /** For facts of the platform, which are always held. A look-up in a tenant that is not held throws, so use `peek`. */
  get view(): View {
    return this.replica.policy.view;
  }

  /** Makes a few look-ups with no pause, at once if their tenants are held. Longer work goes through `read`. */
  peek<T>(look: (view: View) => T): T | Promise<T> {
    const found = this.ifHeld(() => ({ value: look(this.view) }));
    return found ? found.value : this.read((view) => inOneStep(() => look(view)));
  }

  /** The answer, if the tables have it. Otherwise await `decide`. */
  lookUp(user: string, permission: string): boolean | undefined {
    return this.replica.policy.lookUp(user, permission);
  }

  /** The answer, if it can be had in the time that this turn of the event loop has left. Otherwise await `decide`. */
  decideAtOnce(caller: Caller, permission: string, passed?: Passed): boolean | undefined {
    if (!this.replica.residency) return this.decideIfHeld(caller, permission, passed);
    return this.ifHeld(() => this.decideIfHeld(caller, permission, passed));
  }

  private decideIfHeld(caller: Caller, permission: string, passed?: Passed): boolean | undefined {
    const { policy } = this.replica;
    const question = this.questionOf(caller, permission, passed);
    if (!question) return false;
    const { user } = caller;
    return policy.lookUp(user, permission, question) ?? new Pacer().atOnce(policy.decide(user, permission, question));
  }

  /** Whether a caller holds a permission. A long walk is made in slices, in the time of the permission's tenant. */
  async decide(caller: Caller, permission: string, passed?: Passed): Promise<boolean> {
    for (let tries = 0; tries < 2; tries++) {
      if (tries > 0) await scheduler.turn(fold(tenantOf(permission)));
      if (!this.isFresh) await this.ready();
      const answer = this.decideAtOnce(caller, permission, passed);
      if (answer !== undefined) return answer;
      if (this.view.gaps?.lacks(caller.user) || this.view.gaps?.lacks(permission)) break;
    }
    return this.read(
      (view, moment) => callerHolds(view, caller, permission, moment, passed),
      new Budget(tenantOf(permission), true),
    );
  }

  /** For a caller who cannot wait. It throws for what it cannot know at once. */
  decideNow(prepared: PreparedCaller, permission: string, passed: Passed): boolean {
    this.requireFresh();
    return (
      prepared.lookUp(this.replica.policy, permission, passed) ?? this.decideAnew(prepared.caller, permission, passed)
    );
  }

  private decideAnew(caller: Caller, permission: string, passed: Passed): boolean {
    const { policy } = this.replica;
    const question = this.questionOf(caller, permission, passed);
    if (!question) return false;
    return (
      policy.lookUp(caller.user, permission, question) ??
      this.finishNow(policy.decide(caller.user, permission, question))
    );
  }

  /** Runs work on the policy with no pause, or throws. */
  readNow<T>(work: (view: View, moment: Moment) => Work<T>): T {
    this.requireFresh();
    return this.finishNow(work(this.view, this.moment()));
  }

  moment(): Moment {
    return new Moment(this.settings.now, this.stands);
  }

  /** Catches up with every change that was acknowledged anywhere before this call. */
  refresh(): Promise<void> {
    return this.freshness.refresh();
  }

  /** Has the other processes read the store now, if there is a Redis to tell them. */
  wakeOthers(): void {
    this.broker?.announce(NEWS);
  }

  /** Resolves once the policy here is fit to decide on, and has reached a revision if one is named. */
  async ready(atLeast = 0): Promise<void> {
    if (!this.isFresh || this.revision < atLeast) await this.refresh();
    if (this.revision < atLeast) {
      throw new CttmError('invalid', `There is no revision ${atLeast}. Pass one that a change resolved to.`);
    }
  }

  /** Runs work on one revision of the policy, in slices. It may be run again, so it must only read. */
  async read<T>(work: (view: View, moment: Moment, revision: number) => Work<T>, budget = new Budget()): Promise<T> {
    await this.ready();
    return this.replica.read(budget, (watch, pacer) => {
      const moment = this.moment();
      keepListingsOf(watch.view, this.replica.listings.cacheFor(watch, moment));
      return pacer.run(work(watch.view, moment, watch.revision));
    });
  }

  commit(request: ChangeRequest): Promise<Committed> {
    return this.committer.commit(request);
  }

  /** What `commit` would do or refuse, as the acting tenant may see it. */
  async preview(request: ChangeRequest): Promise<Preview> {
    await this.refresh();
    const { store, previews } = this;
    const budget = request.budget ?? new Budget(accountOf(request, request.tenant), true);
    return this.replica
      .read(budget, async ({ view, revision }, pacer) => {
        const when = { moment: this.moment(), revision: revision + 1 };
        await pacer.run(requireMayChange(request, view, when));
        await requireSameAsThen(request, { view, store, head: revision, previews }, when, pacer);
        if (request.viewer === undefined) existingTenant(view, request.tenant ?? '');
        const outcome = await pacer.run(outcomeOf(request, view, when));
        const shown = await pacer.run(showPreview(outcome, when.moment));
        return { revision, shown, fingerprint: await pacer.run(fingerprintOf(outcome)) };
      })
      .then(({ revision, shown, fingerprint }) => {
        previews.add(revision, fingerprint);
        return { revision, ...shown };
      });
  }

  close(): Promise<void> {
    return (this.closing ??= this.shutDown());
  }

  /**
   * Runs work, and gives nothing if it looked into a tenant that is not held. The refusals are counted,
   * because work that catches one would otherwise pass off an answer made without that tenant.
   */
  private ifHeld<T>(work: () => T): T | undefined {
    const { refusals } = this.replica;
    try {
      const result = work();
      return this.replica.refusals === refusals ? result : undefined;
    } catch (error) {
      if (this.replica.refusals === refusals) throw error;
      return undefined;
    }
  }

  /** Nothing if the caller's session, key or token has ended, or does not carry the permission. */
  private questionOf(caller: Caller, permission: string, passed: Passed = NOTHING_PASSED): Question | undefined {
    if (caller.born === undefined && caller.keyId === undefined && !caller.roles && !caller.token) return passed;
    const credential = credentialOf(this.view, caller, this.moment(), permission);
    return credential && { resource: passed.resource, context: passed.context, roles: credential.roles };
  }

  private requireFresh(): void {
    if (this.isFresh) return;
    if (this.closing) throw closedError();
    this.freshness.wake();
    throw new CttmError(
      'unavailable',
      'The store has not been heard from lately, so the policy here may be out of date. Try again shortly.',
    );
  }

  private finishNow<T>(work: Work<T>): T {
    const result = finishWithin(STEPS_WITH_NO_PAUSE, work);
    if (result !== undefined) return result;
    throw new CttmError(
      'limit',
      'This walks too many roles or grants to be answered at once. For one answer, use a guard or await authority.check. For a list, name one tenant, or grant on what the resources lie in.',
    );
  }

  private async shutDown(): Promise<void> {
    await Promise.all([this.committer.stop(), this.freshness.stop(), this.rollCall.stop()]);
    await Promise.all([this.broker?.close(), this.store.close()]);
  }
}
