import { randomUUID } from 'node:crypto';
import { CttmError } from '../base/errors';
import type { Bulletin, BulletinHead } from '../stores/bulletin';
import type { Replica } from './replica';
import type { EndedSignIns } from './sso/ended-sign-ins';
import { fromStore } from './unavailable';

const LEAVING_MS = 500;

/**
 * This process's place on the store's roster. A poll counts only if the process is listed and has
 * answered the roll call that it saw. So one that leaves a call unanswered stops deciding within its
 * `maxStalenessMs`, and may then be struck off.
 */
export class Membership {
  readonly id = randomUUID();
  /** The roll call that this process had no right to answer. */
  private refusedCall: number | undefined;
  private isListed = false;

  constructor(
    private readonly bulletin: Bulletin,
    private readonly replica: Replica,
    private readonly endedSignIns: EndedSignIns,
    private readonly maxStalenessMs: number,
    private readonly onError: (error: unknown) => void,
  ) {}

  /** Catches up with the log and the bulletin, and answers a roll call if there is one. */
  async poll(): Promise<void> {
    const { called, answered } = await this.catchUp();
    if (answered === called || this.refusedCall === called) return;
    // The answer vouches for all that was committed before the call.
    await this.replica.poll();
    if (!(await this.answer(called))) return;
    // While it was off the list, a change may have been declared to hold everywhere.
    await this.catchUp();
  }

  /** Call it once the process decides no more. If the store does not answer, the others strike it off later. */
  async leave(): Promise<void> {
    if (!this.isListed) return;
    let timer: NodeJS.Timeout | undefined;
    const deadline = new Promise((resolve) => (timer = setTimeout(resolve, LEAVING_MS)));
    await Promise.race([this.bulletin.strike(this.id).catch(() => undefined), deadline]);
    clearTimeout(timer);
  }

  private async catchUp(): Promise<BulletinHead> {
    const following = fromStore(async () => {
      const head = await this.bulletin.head(this.id);
      await this.endedSignIns.follow(head);
      return head;
    });
    const polling = this.replica.poll();
    // Neither may outlive the poll.
    await Promise.allSettled([polling, following]);
    return polling.then(() => following);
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
