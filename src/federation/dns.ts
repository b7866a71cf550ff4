import { getServers, type LookupAddress } from 'node:dns';
import { lookup, Resolver } from 'node:dns/promises';
import type { LookupFunction } from 'node:net';
import { entryOf } from '../base/collections';

type Answer = Promise<LookupAddress[]>;

const REFUSALS = ['ECONNREFUSED', 'EREFUSED'];

const isRefusal = (answer: PromiseSettledResult<unknown>): boolean =>
  answer.status === 'rejected' && REFUSALS.includes((answer.reason as NodeJS.ErrnoException).code ?? '');

/** The names that wait for the system's resolver, in their order. */
const waiting = new Map<string, Answer>();

/** One name at a time, so that the database's look-ups keep a thread. */
function askSystem(hostname: string): Answer {
  return entryOf(waiting, hostname, () =>
    Promise.allSettled([...waiting.values()].slice(-1))
      .then(() => lookup(hostname, { all: true }))
      .finally(() => waiting.delete(hostname)),
  );
}

async function addressesOf(hostname: string, servers: string[]): Answer {
  const resolver = new Resolver({ timeout: 2_000, tries: 2 });
  resolver.setServers(servers);
  const [four, six] = await Promise.allSettled([resolver.resolve4(hostname), resolver.resolve6(hostname)]);
  const found = [four, six].flatMap((answer) =>
    answer.status === 'fulfilled' ? answer.value.map((address) => ({ address, family: answer === four ? 4 : 6 })) : [],
  );
  if (found.length > 0) return found;
  // Node.js may be set to a name server that the system itself does not use, as on some Windows machines.
  if ([four, six].every(isRefusal)) return askSystem(hostname);
  throw four.status === 'rejected' ? four.reason : new Error('The name has no address.');
}

/**
 * Resolves a name that a tenant chose. `dns.lookup` has two threads for the whole process, so a name
 * server that never answers would hold up every other tenant's look-ups, and the database's.
 */
export function askNameServers(servers = getServers()): LookupFunction {
  return (hostname, { all }, done) =>
    void addressesOf(hostname, servers).then(
      (found) => (all ? done(null, found) : done(null, found[0]?.address ?? '', found[0]?.family)),
      (error: NodeJS.ErrnoException) => done(error, ''),
    );
}
