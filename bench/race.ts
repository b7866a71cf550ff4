// Times passes over some questions, alone or in turns.
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Question } from './questions';
import { type Check, collectGarbage, median, timePass } from './timing';

const ROUNDS = 30;

/** Asks all the questions, and says how many. */
export type Pass = () => number | Promise<number>;

export interface Race {
  /** Nanoseconds, and the median of the rounds' ratios to each of the others. */
  cttm: number;
  others: Record<string, { time: number; ratio: number }>;
}

/** Nanoseconds for each question. It is the process's own time, so that other programs on the machine count for less. */
export async function cpuTimeOf(pass: Pass): Promise<number> {
  const before = process.cpuUsage();
  const count = await pass();
  const { user, system } = process.cpuUsage(before);
  return (1_000 * (user + system)) / count;
}

/** The median of some passes, after some that do not count. */
export async function warmTimeOf(pass: Pass, passes = 9): Promise<number> {
  const times: number[] = [];
  for (let at = -3; at < passes; at++) {
    await nextTurn();
    const time = await cpuTimeOf(pass);
    if (at >= 0) times.push(time);
  }
  return median(times);
}

/** How many times a warm pass the first one after some event takes. */
export async function timesAfter(pass: Pass, event: (round: number) => Promise<unknown>, rounds = 9): Promise<number> {
  const ratios: number[] = [];
  await warmTimeOf(pass, 1);
  while (ratios.length < rounds) {
    await event(ratios.length);
    ratios.push((await cpuTimeOf(pass)) / (await warmTimeOf(pass, 3)));
  }
  return median(ratios);
}

export function awaited(check: Check, questions: Question[]): Pass {
  return () => timePass(check, questions).then(() => questions.length);
}

export async function race(cttm: Pass, others: Record<string, Pass>): Promise<Race> {
  const passes = [cttm, ...Object.values(others)];
  const times = passes.map((): number[] => []);
  collectGarbage();
  for (let round = -10; round < ROUNDS; round++) {
    for (let turn = 0; turn < passes.length; turn++) {
      const at = (round + 10 + turn) % passes.length;
      const time = await cpuTimeOf(passes[at]!);
      if (round >= 0) times[at]!.push(time);
    }
    await nextTurn();
  }
  const [ours, ...theirs] = times as [number[], ...number[][]];
  const figures = theirs.map((each) => ({
    time: median(each),
    ratio: median(each.map((time, at) => ours[at]! / time)),
  }));
  return {
    cttm: median(ours),
    others: Object.fromEntries(Object.keys(others).map((name, at) => [name, figures[at]!])),
  };
}

/** Each caller passes a loop of its own, so that no call site is shared. A wrong answer ends the run. */
export function timed<Q>(questions: Q[], allAreRight: (questions: Q[]) => boolean): Pass {
  return () => {
    if (!allAreRight(questions)) throw new Error('Wrong answer.');
    return questions.length;
  };
}
