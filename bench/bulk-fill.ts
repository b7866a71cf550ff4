// Writes the workload straight to a store, past the rules, which makes millions of users affordable.
import { randomUUID } from 'node:crypto';
import { Mongoose } from 'mongoose';
import type { Checkpoint } from '../models/meta';
import { finish } from '../src/base/work';
import { EMPTY_LOG, type Entry, tenantsTouchedBy } from '../src/policy/facts/entries';
import type { Fact, NameFact } from '../src/policy/facts/facts';
import { ADMIN_PERMISSIONS, ADMIN_ROLE, kindOf } from '../src/policy/facts/names';
import { openEmbeddedStore } from '../src/stores/embedded/store';
import { NEWEST_FORMAT } from '../src/stores/format';
import { append } from '../src/stores/mongo/append';
import { advance, endLease, readMeta } from '../src/stores/mongo/checkpoint';
import { writeCopies } from '../src/stores/mongo/copies';
import { Database } from '../src/stores/mongo/database';
import { Staging } from '../src/stores/mongo/staging';
import { planOf } from './workload';

const TENANTS_IN_ENTRY = 20;

function* factsOf(tenant: number, tenants: number, born: number): Iterable<Fact> {
  const { name: issuer, names, memberships, inheritances, assignments, crossings } = planOf(tenant, tenants);
  const rights = ADMIN_PERMISSIONS.map((right) => ({ what: `${right}%${issuer}`, to: `${ADMIN_ROLE}#${issuer}` }));
  yield { kind: 'tenant', name: issuer, born, requireConsent: false };
  for (const name of [...names, `${ADMIN_ROLE}#${issuer}`, ...rights.map(({ what }) => what)]) {
    yield { kind: kindOf(name), name, ...(kindOf(name) === 'user' && { born }) } as NameFact;
  }
  for (const link of [...rights, ...memberships, ...inheritances, ...assignments]) {
    yield { kind: 'grant', ...link, issuer };
  }
  for (const { partner, what, to } of crossings) {
    yield { kind: 'trust', trustor: partner, trustee: issuer, type: 'gamma', scope: [what], suspended: false };
    yield { kind: 'grant', what, to, issuer, via: 'gamma' };
  }
}

function* entriesOf(tenants: number): Iterable<Entry> {
  for (let [first, head] = [0, EMPTY_LOG]; first < tenants; first += TENANTS_IN_ENTRY) {
    const revision = head.revision + 1;
    const effects = Array.from({ length: Math.min(TENANTS_IN_ENTRY, tenants - first) }, (_, at) =>
      Array.from(factsOf(first + at, tenants, revision), (after) => ({ after })),
    ).flat();
    const place = { revision, id: randomUUID(), previous: head.id };
    yield { ...place, at: Date.now(), action: 'apply', tenants: finish(tenantsTouchedBy(effects)), effects };
    head = place;
  }
}

export async function fillFolder(folder: string, tenants: number): Promise<void> {
  const store = await openEmbeddedStore(folder, console.error);
  for (const entry of entriesOf(tenants)) if (!(await store.append([entry]))) throw new Error('It is not empty.');
  await store.close();
}

/** Only the log and what tenants are loaded from. A process that holds everything would rebuild the rest. */
export async function fillMongo(url: string, tenants: number): Promise<void> {
  const connection = await new Mongoose().createConnection(url).asPromise();
  const database = new Database(connection, 'cttm');
  await database.createIndexes();
  const start = await readMeta(database);
  let reached: Checkpoint = start;
  for (const entry of entriesOf(tenants)) {
    const { revision, id } = entry;
    const effects = entry.effects.map((effect, at) => ({ effect, revision, written: at + 1 }));
    const from = reached;
    reached = { ...from, revision, id, hasLeftovers: false };
    const isWritten =
      (await append(database, new Staging(database), [entry], NEWEST_FORMAT)) &&
      (await writeCopies(database, from, { effects, documents: new Map(), reached }));
    if (!isWritten) throw new Error('It is not empty.');
  }
  await advance(database, start, reached, 'bench');
  await endLease(database, 'bench');
  await connection.close();
}
