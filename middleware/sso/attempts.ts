import type { Request } from 'express';
import ipaddr from 'ipaddr.js';
import { keyOf, recordsOf } from '../../src/authority/sso/records';
import type { TenantFact } from '../../src/policy/facts/facts';
import type { Site } from './options';

// Attempts are counted for one address at one tenant, and never for a whole tenant, which a stranger
// could then lock out. Those that succeed are given back, so a campus behind one address gets through.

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

function counter({ engine }: Site, req: Request, tenant: TenantFact, name: string): string {
  return keyOf(tenant, 'attempts', Math.floor(engine.settings.now() / MINUTE_MS), name, networkOf(req.ip ?? ''));
}

/** Counts an attempt at one step, and says whether it may go on. */
export async function mayAttempt(site: Site, req: Request, tenant: TenantFact, step: string): Promise<boolean> {
  const { engine } = site;
  return countIn(engine, site, req, tenant, step).catch((error: unknown) => {
    // Sessions go on while Redis is down, so a provider must be able to end them.
    if (engine.records === engine.store.records || (step !== 'logout' && step !== 'backChannel')) throw error;
    return countIn(engine.store, site, req, tenant, step);
  });
}

async function countIn(
  holder: Parameters<typeof recordsOf>[0],
  site: Site,
  req: Request,
  tenant: TenantFact,
  step: string,
): Promise<boolean> {
  const records = recordsOf(holder);
  const count = await records.increment(counter(site, req, tenant, step), MINUTE_MS);
  if (count <= site.attemptsPerMinute) return true;
  if (count > site.attemptsPerMinute * MOST_STRETCH) return false;
  return count - ((await records.get<number>(counter(site, req, tenant, 'succeeded'))) ?? 0) <= site.attemptsPerMinute;
}

export async function countSuccess(site: Site, req: Request, tenant: TenantFact): Promise<void> {
  await recordsOf(site.engine).increment(counter(site, req, tenant, 'succeeded'), MINUTE_MS);
}
