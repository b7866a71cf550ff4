import { CttmError } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import type { Verdict } from './group';
import type { ChangeRequest } from '../requests';
import { Round, type Settled, type Writer } from './round';
import { closedError, unavailable } from '../unavailable';

const GROUP_REQUESTS = 500;

interface Waiting {
  request: ChangeRequest;
  resolve(result: { revision: number }): void;
  reject(error: unknown): void;
}

/** The queue of this process's changes. Those that wait together are committed together. */
export class Committer {
  private readonly queue: Waiting[] = [];
  private draining: Promise<void> | undefined;
  private isStopped = false;

  constructor(private readonly writer: Writer) {}

  commit(request: ChangeRequest): Promise<{ revision: number }> {
    return new Promise((resolve, reject) => {
      if (this.isStopped) throw closedError();
      if (this.queue.length >= LIMITS.waitingChanges) {
        throw new CttmError(
          'limit',
          `At most ${LIMITS.waitingChanges} changes may wait at once. Await some, or use apply.`,
        );
      }
      this.queue.push({ request, resolve, reject });
      this.draining ??= this.drain();
    });
  }

  /** Finishes the changes that are waiting, and takes no more. */
  async stop(): Promise<void> {
    this.isStopped = true;
    await this.draining;
  }

  private async drain(): Promise<void> {
    do {
      // Lets the calls that are being made just now join the group.
      await Promise.resolve();
      const round = new Round(
        this.writer,
        this.queue.slice(0, GROUP_REQUESTS).map(({ request }) => request),
      );
      await round.run().then(
        (settled) => this.answer(settled),
        (error: unknown) => this.failAll(unavailable(error), round.inFailedAppend),
      );
    } while (this.queue.length > 0);
    this.draining = undefined;
  }

  private answer({ verdicts, head }: Settled): void {
    let revision = head;
    for (const [at, waiting] of this.queue.splice(0, verdicts.length).entries()) {
      const verdict = verdicts[at] as Verdict;
      if ('refusal' in verdict) waiting.reject(verdict.refusal);
      else waiting.resolve({ revision: verdict.entry ? ++revision : revision });
    }
  }

  /** Those behind would each wait for the same failure in turn. */
  private failAll(error: CttmError, inFailedAppend: number): void {
    const message = 'The store cannot be reached, and the change was not made. Try again shortly.';
    const ofTheRest = inFailedAppend > 0 ? new CttmError('unavailable', message, { cause: error }) : error;
    for (const [at, waiting] of this.queue.splice(0).entries()) waiting.reject(at < inFailedAppend ? error : ofTheRest);
  }
}
