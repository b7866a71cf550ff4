import type { Caller } from '../policy/decisions/callers';
import { CttmError } from '../base/errors';
import { Moment } from '../base/moment';
import { type Preview, showPreview } from '../policy/shown/preview';
import { existingTenant, type View } from '../policy/facts/view';
import type { Work } from '../base/work';
import { openBroker, openStore } from '../stores/open';
import type { Broker, Records, Store } from '../stores/store';
import { Committer } from './commit/committer';
import { Events } from './events';
import { Freshness } from './freshness';
import type { Settings } from './options';
import { requireSameAsThen } from './commit/precondition';
import { Replica } from './replica';
import { type ChangeRequest, outcomeOf, requireMayChange } from './requests';
import { unavailable } from './unavailable';

/** What stands behind an authority. The routers and the command use it; users never see it. */
export class Engine {
  private readonly freshness: Freshness;
  private readonly committer: Committer;
  private broker: Broker | undefined;
  private closing: Promise<void> | undefined;

  private constructor(
    readonly settings: Settings,
    readonly store: Store,
    readonly events: Events,
    private readonly replica: Replica,
  ) {
    this.freshness = new Freshness(replica, settings.maxStalenessMs, events.report);
    this.committer = new Committer({
      replica,
      store,
      clock: settings.now,
      onCommitted: (revision) => this.broker?.announce(revision),
    });
  }

  static async open(settings: Settings): Promise<Engine> {
    const events = new Events();
    const store = await openStore(settings, events.report).catch((error: unknown) => {
      throw unavailable(error, `The store cannot be opened: ${(error as Error).message}`);
    });
    const replica = new Replica(store, events, settings.now);
    const engine = new Engine(settings, store, events, replica);
    try {
      engine.broker = await openBroker(settings, {
        onAnnounced: (revision) => revision !== engine.revision && engine.freshness.wake(),
        onError: events.report,
      });
      await replica.poll();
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

  /** For what may be forgotten: in Redis if there is one. What must not be goes to `store.records`. */
  get records(): Records {
    return (this.broker ?? this.store).records;
  }

  /** While this holds, `view`, `allows` and `allowsCaller` may be used at once. Otherwise await `ready()` first. */
  get isFresh(): boolean {
    return this.freshness.isFresh;
  }

  /** For a few look-ups with no `await` between them. Longer work goes through `read`. */
  get view(): View {
    return this.replica.policy.view;
  }

  allows(user: string, permission: string, activeRoles?: readonly string[]): boolean {
    return this.replica.policy.allows(user, permission, activeRoles);
  }

  allowsCaller(caller: Caller, permission: string): boolean {
    return this.replica.policy.allowsCaller(caller, permission);
  }

  moment(): Moment {
    return new Moment(this.settings.now);
  }

  /** Catches up with every change that was acknowledged anywhere before this call. */
  refresh(): Promise<void> {
    return this.freshness.refresh();
  }

  /** Resolves once the policy here is fit to decide on, and has reached a revision if one is named. */
  async ready(atLeast = 0): Promise<void> {
    if (!this.isFresh || this.revision < atLeast) await this.refresh();
    if (this.revision < atLeast) {
      throw new CttmError('invalid', `There is no revision ${atLeast}. Pass one that a change resolved to.`);
    }
  }

  /** Runs work on one revision of the policy, in slices. It may be run again, so it must only read. */
  async read<T>(work: (view: View, moment: Moment, revision: number) => Work<T>): Promise<T> {
    await this.ready();
    return this.replica.read(({ view, revision, pacer }) => pacer.run(work(view, this.moment(), revision)));
  }

  commit(request: ChangeRequest): Promise<{ revision: number }> {
    return this.committer.commit(request);
  }

  /** What `commit` would do or refuse, as the acting tenant may see it. */
  async preview(request: ChangeRequest & { tenant: string }): Promise<Preview> {
    await this.refresh();
    return this.replica.read(async ({ view, revision, pacer }) => {
      const occasion = { moment: this.moment(), revision: revision + 1 };
      await pacer.run(requireMayChange(request, view, occasion));
      await requireSameAsThen(request, { view, store: this.store, head: revision, pending: [] }, occasion, pacer);
      const viewer = existingTenant(view, request.tenant).name;
      const outcome = await pacer.run(outcomeOf(request, view, occasion));
      return { revision, ...(await pacer.run(showPreview(view, outcome.draft, outcome, viewer, occasion.moment))) };
    });
  }

  close(): Promise<void> {
    return (this.closing ??= this.shutDown());
  }

  private async shutDown(): Promise<void> {
    await Promise.all([this.committer.stop(), this.freshness.stop()]);
    await Promise.all([this.broker?.close(), this.store.close()]);
  }
}
