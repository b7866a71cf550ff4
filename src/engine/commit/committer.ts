// What must always hold:
// - Every change that is taken is answered exactly once, also when the store fails or the engine closes.
// - One tenant's changes are committed in the order in which they came. While the first of them is parked,
//   the others wait behind it, and other tenants' go past.
// - This process has one append under way at most: a round appends only within `turns.run`.
// - The app's own call is never refused for want of something that an earlier, parked call of its own is making.
//   Such a refusal is judged again after that call.
// - Only the changes that were in a failed append are told that their outcome is unknown.

import { CttmError } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { budgetFor, type ChangeRequest, type Committed } from '../requests';
import { closedError, unavailable } from '../unavailable';
import { isSettled, type Verdict } from './group';
import { type QueuedChange, Round, type Settled, type CommitTools } from './round';
import { Turns } from './turns';

const GROUP_REQUESTS = 500;

interface Waiting extends QueuedChange {
  order: number;
  resolve(result: Committed): void;
  reject(error: unknown): void;
}

/** A tenant whose changes are out of the queue for now, since the first of them is long or must wait. */
interface Parked {
  first: Waiting;
  behind: Waiting[];
  until: Promise<unknown>;
}

const accountOf = ({ budget }: Waiting): string => budget.account;
/** The app's own calls, as against those that it makes for a user or a sign-in. */
const isOperators = ({ request }: Waiting): boolean => request.caller === 'operator' && !request.quotas;

/** The queue of this process's changes. Those that wait together are committed together. */
export class Committer {
  private queue: Waiting[] = [];
  private readonly parked = new Map<string, Parked>();
  private readonly turns: Turns;
  private draining: Promise<void> | undefined;
  private unanswered = 0;
  private arrived = 0;
  private isStopped = false;

  constructor(private readonly writer: CommitTools) {
    this.turns = new Turns(writer.store.records, () => writer.replica.poll());
  }

  commit(request: ChangeRequest): Promise<Committed> {
    return new Promise((resolve, reject) => {
      if (this.isStopped) throw closedError();
      if (this.unanswered >= LIMITS.waitingChanges) {
        throw new CttmError(
          'limit',
          `At most ${LIMITS.waitingChanges} changes may wait at once. Await some, or use apply.`,
        );
      }
      const budget = request.budget ?? budgetFor(request, request.tenant);
      const handBack = budget.mark();
      const ending =
        <T>(end: (value: T) => void) =>
        (value: T): void => {
          this.unanswered--;
          handBack();
          end(value);
        };
      this.unanswered++;
      const waiting = {
        request,
        budget,
        handBack,
        order: this.arrived++,
        resolve: ending(resolve),
        reject: ending(reject),
      };
      (this.parked.get(budget.account)?.behind ?? this.queue).push(waiting);
      this.draining ??= this.drain();
    });
  }

  /** Finishes the changes that are waiting, and takes no more. */
  async stop(): Promise<void> {
    this.isStopped = true;
    while (this.draining || this.parked.size > 0) {
      await Promise.all([this.draining, ...[...this.parked.values()].map(({ until }) => until)]);
    }
    await this.turns.stop();
  }

  private async drain(): Promise<void> {
    // Each pause lets the calls that are being made just now join the group.
    await Promise.resolve();
    while (this.queue.length > 0) {
      const group = this.nextGroup();
      await (group.length > 0 ? this.settleGroup(group) : this.earlierThan(this.queue[0] as Waiting));
      await Promise.resolve();
    }
    this.draining = undefined;
  }

  private settleGroup(group: Waiting[]): Promise<void> {
    const round = new Round(this.writer, this.turns);
    return this.turns
      .run(() => round.ofGroup(group, (refused) => this.earlierThan(refused)))
      .then(
        (settled) => this.conclude(group, settled),
        (error: unknown) => this.failAll(unavailable(error), group.slice(0, round.inFailedAppend)),
      );
  }

  /** The group stops before the app's change to the whole platform, while an earlier call of the app's is parked. */
  private nextGroup(): Waiting[] {
    const group = this.queue.slice(0, GROUP_REQUESTS);
    const held = group.findIndex((each) => accountOf(each) === '' && this.earlierThan(each));
    return held < 0 ? group : group.slice(0, held);
  }

  /** For a call of the app's own: the end of its earlier ones that are parked. Its grant may need the role that one makes. */
  private earlierThan(waiting: Waiting): Promise<unknown> | undefined {
    if (!isOperators(waiting)) return undefined;
    const earlier = [...this.parked.values()].filter(({ first }) => isOperators(first) && first.order < waiting.order);
    return earlier.length > 0 ? Promise.all(earlier.map(({ until }) => until)) : undefined;
  }

  private async conclude(group: Waiting[], settled: Settled): Promise<void> {
    const { verdicts } = settled;
    const judged = group.slice(0, verdicts.length);
    const [last, verdict] = [judged.at(-1) as Waiting, verdicts.at(-1) as Verdict];
    const done = new Set(judged);
    // Changes that were parked may have come back meanwhile, so the group need not be first any more.
    if (this.queue[0] === group[0]) this.queue.splice(0, judged.length);
    else this.queue = this.queue.filter((each) => !done.has(each));
    answer(judged, settled);

    if (!isSettled(verdict)) {
      const parked = this.park(last, verdict.after ?? this.settleLongChange(last), verdict.after !== undefined);
      if (accountOf(last) === '') await parked;
    }
    // A tenant whose users have just been served goes to the back, however many changes it has waiting.
    const served = new Set(judged.filter((each) => !isOperators(each)).map(accountOf));
    if (served.size > 0) this.queue = this.without(served).flat();
  }

  /** Splits the queue into the changes of other tenants, and those of these. */
  private without(accounts: ReadonlySet<string>): [Waiting[], Waiting[]] {
    const parts: [Waiting[], Waiting[]] = [[], []];
    for (const each of this.queue) parts[accounts.has(accountOf(each)) ? 1 : 0].push(each);
    return parts;
  }

  private park(first: Waiting, wait: Promise<unknown>, isJudgedAgain: boolean): Promise<unknown> {
    const account = accountOf(first);
    const [others, behind] = this.without(new Set([account]));
    this.queue = others;
    const until = wait.then(() => {
      this.parked.delete(account);
      this.queue = (isJudgedAgain ? [first] : []).concat(behind, this.queue);
      this.draining ??= this.drain();
    });
    this.parked.set(account, { first, behind, until });
    return until;
  }

  private settleLongChange(long: Waiting): Promise<void> {
    return new Round(this.writer, this.turns).ofLongChange(long).then(
      (settled) => answer([long], settled),
      (error: unknown) => long.reject(unavailable(error)),
    );
  }

  /** Fails the whole queue, or each group in it would wait out the same time-out in turn. */
  private failAll(error: CttmError, inFailedAppend: Waiting[]): void {
    const message = 'The store cannot be reached, and the change was not made. Try again shortly.';
    const ofTheRest = error.outcome === 'unknown' ? new CttmError('unavailable', message, { cause: error }) : error;
    const inDoubt = new Set(inFailedAppend);
    for (const waiting of this.queue.splice(0)) waiting.reject(inDoubt.has(waiting) ? error : ofTheRest);
  }
}

function answer(judged: Waiting[], { verdicts, head }: Settled): void {
  let revision = head;
  for (const [at, waiting] of judged.entries()) {
    const verdict = verdicts[at] as Verdict;
    const { entry } = verdict;
    if ('refusal' in verdict) waiting.reject(verdict.refusal);
    else if (isSettled(verdict)) {
      waiting.resolve({ revision: entry ? ++revision : revision, changed: (entry?.effects.length ?? 0) > 0 });
    }
  }
}
