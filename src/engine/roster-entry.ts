import { randomUUID } from 'node:crypto';
import { CttmError } from '../base/errors';
import type { Bulletin, BulletinHead } from '../stores/bulletin';
import type { Replica } from './replica';
import type { EndedSignIns } from './ended-sign-ins';
import { fromStore } from './unavailable';

const LEAVING_MS = 500;
/** lmdb prints each write that fails, so a failed answer is not tried again at every poll. */
const ANSWER_AGAIN_MS = 5_000;

/**
 * This process's place on the store's roster. A poll counts only if the process is listed and has
 * answered the roll call that it saw. So one that leaves a call unanswered stops deciding within its
 * `maxStalenessMs`, and may then be struck off.
 *
 * A process that cannot write its answer to a folder, as on a full disk, needs nobody to wait for it:
 * it looks at the folder before each decision, and catches up first if there is anything new.
 */
export class RosterEntry {
  readonly id = randomUUID();
  /** The roll call that this process had no right to answer. */
  private refusedCall: number | undefined;
  private isListed = false;
  /** While its answer cannot be written: when that last failed, and the store's stamp that it has caught up with. */
  private unanswered: { failedAt: number; stamp?: string } | undefined;

  constructor(
    private readonly bulletin: Bulletin,
    private readonly replica: Replica,
    private readonly endedSignIns: EndedSignIns,
    private readonly maxStalenessMs: number,
    private readonly onError: (error: unknown) => void,
  ) {}

  /** Whether a process that cannot answer has all that the store holds at this very moment. */
  get isCurrentWithoutAnswer(): boolean {
    const stamp = this.unanswered?.stamp;
    return stamp !== undefined && stamp === this.stampNow();
  }

  /** Call it before the first poll. Each process that comes does this, so the roster stays short however briefly they live. */
  shortenRoster(): Promise<void> {
    return this.bulletin.shorten();
  }

  /** Catches up with the log and the bulletin, and answers a roll call if there is one. Says whether the poll counts. */
  async poll(): Promise<boolean> {
    const { called, answered } = await this.catchUp();
    if (this.refusedCall === called) return true;
    if (answered !== called) return this.answerAndCatchUp(called);
    this.unanswered = undefined;
    return true;
  }

  /** Call it once the process decides no more. If the store does not answer, the others strike it off later. */
  async leave(): Promise<void> {
    if (!this.isListed) return;
    let timer: NodeJS.Timeout | undefined;
    const deadline = new Promise((resolve) => (timer = setTimeout(resolve, LEAVING_MS)));
    await Promise.race([this.bulletin.strike(this.id).catch(() => undefined), deadline]);
    clearTimeout(timer);
  }

  private async answerAndCatchUp(call: number): Promise<boolean> {
    if (this.unanswered && performance.now() - this.unanswered.failedAt < ANSWER_AGAIN_MS) return false;
    // The answer vouches for all that was committed before the call.
    await this.replica.poll();
    try {
      if (!(await this.answer(call))) return true;
      this.unanswered = undefined;
    } catch (error) {
      if (!this.bulletin.stampNow) throw error;
      this.unanswered = { failedAt: performance.now() };
      this.onError(error);
    }
    // It may have been off the list until now. Then a roll call may have ended without it since the poll above.
    await this.catchUp();
    return !this.unanswered;
  }

  /** Nothing if the store cannot be read, which the polls report. */
  private stampNow(): string | undefined {
    try {
      return this.bulletin.stampNow?.();
    } catch {
      return undefined;
    }
  }

  private async catchUp(): Promise<BulletinHead> {
    const stamp = this.unanswered && this.stampNow();
    const following = fromStore(async () => {
      const head = await this.bulletin.head(this.id);
      await this.endedSignIns.follow(head);
      return head;
    });
    const polling = this.replica.poll();
    // Neither may outlive the poll.
    await Promise.allSettled([polling, following]);
    const head = await polling.then(() => following);
    if (this.unanswered) this.unanswered.stamp = stamp;
    return head;
  }

  private async answer(call: number): Promise<boolean> {
    const { bulletin, id, maxStalenessMs } = this;
    this.isListed = await fromStore(() => bulletin.answer(id, { answered: call, maxStalenessMs }));
    if (this.isListed) return true;
    const message = 'This process has no right to write to the store, so everywhere() does not wait for it.';
    if (this.refusedCall === undefined) this.onError(new CttmError('unavailable', message));
    this.refusedCall = call;
    return false;
  }
}
