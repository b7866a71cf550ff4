import { requirePeer } from './peers';
import { median } from './timing';

/** As autocannon takes it. */
export interface Target {
  url: string;
  method?: string;
  headers?: object;
  body?: string;
}

const REQUESTS = 1_000;

async function requestsPerSecond(target: Target): Promise<number> {
  const started = performance.now();
  const result = await requirePeer('autocannon')({ ...target, connections: 20, amount: REQUESTS, sampleInt: 5 });
  if (result['2xx'] !== REQUESTS) throw new Error(`Some requests to ${target.url} were not answered with 200.`);
  return (1_000 * REQUESTS) / (performance.now() - started);
}

export interface Rate {
  rate: number;
  /** Of the first target's rate in the same round. */
  share: number;
}

/** Many short runs in turns, since the differences are smaller than the machine's drift. */
export async function ratesInTurns(targets: Target[], forMs: number): Promise<Rate[]> {
  const rates = targets.map((): number[] => []);
  const started = performance.now();
  for (let round = 0; performance.now() - started < forMs || rates[0]!.length < 3; round++) {
    const isWarm = performance.now() - started > forMs / 4;
    for (let turn = 0; turn < targets.length; turn++) {
      const at = (round + turn) % targets.length;
      const rate = await requestsPerSecond(targets[at]!);
      if (isWarm) rates[at]!.push(rate);
    }
  }
  return rates.map((own) => ({ rate: median(own), share: median(own.map((rate, at) => rate / rates[0]![at]!)) }));
}
