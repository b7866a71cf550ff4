import ipaddr from 'ipaddr.js';
import { keyOf, recordsOf } from '../records';
import type { Exchange } from './site';

// Attempts are counted for one address at one tenant, and never for a whole tenant, which a stranger
// could then lock out. Those that succeed are given back, so a campus behind one address gets through.

/** Each has a count of its own. */
export type Step = 'start' | 'answer' | 'finish' | 'logout' | 'backChannel' | 'test';

const MINUTE_MS = 60_000;
/** Successes stretch the limit to at most this many times itself. */
const MOST_STRETCH = 20;

/** One subscriber holds a whole IPv6 /64. */
function networkOf(text: string): string {
  const bare = text.trim().replace(/^(?:([\d.]+)|\[(.+)\]):\d+$/, '$1$2');
  if (!ipaddr.isValid(bare)) return 'unknown';
  const address = ipaddr.process(bare);
  return address instanceof ipaddr.IPv6 ? address.parts.slice(0, 4).join('.') + '/64' : address.toString();
}

function counter({ site, tenant, ip }: Exchange, name: string): string {
  return keyOf(tenant, 'attempts', Math.floor(site.engine.settings.now() / MINUTE_MS), name, networkOf(ip));
}

/** Counts an attempt at one step, and says whether it may go on. */
export async function mayAttempt(exchange: Exchange, step: Step): Promise<boolean> {
  const { engine } = exchange.site;
  return countIn(engine, exchange, step).catch((error: unknown) => {
    // Sessions go on while Redis is down, so a provider must be able to end them.
    if (engine.records === engine.store.records || (step !== 'logout' && step !== 'backChannel')) throw error;
    return countIn(engine.store, exchange, step);
  });
}

async function countIn(holder: Parameters<typeof recordsOf>[0], exchange: Exchange, step: Step): Promise<boolean> {
  const records = recordsOf(holder);
  const most = exchange.site.attemptsPerMinute;
  const count = await records.increment(counter(exchange, step), MINUTE_MS);
  if (count <= most) return true;
  if (count > most * MOST_STRETCH) return false;
  return count - ((await records.get<number>(counter(exchange, 'succeeded'))) ?? 0) <= most;
}

export async function countSuccess(exchange: Exchange): Promise<void> {
  await recordsOf(exchange.site.engine).increment(counter(exchange, 'succeeded'), MINUTE_MS);
}
