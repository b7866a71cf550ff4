/** Work is done in slices, but each turn of the event loop runs a slice of all the work under way. */
const AT_ONCE = 4;

interface Line {
  running: number;
  waiting: Set<() => void>;
}

/** Lets few requests of one tenant run at once. The rest wait, so that a burst delays only its own tenant. */
export class Semaphore {
  private readonly lines = new Map<string, Line>();

  async take<T>(taker: string, task: () => Promise<T>): Promise<T> {
    const line = this.lines.get(taker) ?? { running: 0, waiting: new Set() };
    this.lines.set(taker, line);
    if (line.running < AT_ONCE) line.running++;
    else await new Promise<void>((resolve) => line.waiting.add(resolve));
    try {
      return await task();
    } finally {
      this.passOn(taker, line);
    }
  }

  private passOn(taker: string, line: Line): void {
    const [next] = line.waiting;
    if (next) {
      line.waiting.delete(next);
      setImmediate(next);
    } else if (--line.running === 0) {
      this.lines.delete(taker);
    }
  }
}
