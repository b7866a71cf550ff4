import { MongoServer, withDatabase } from '../../bench/servers/mongo';
import { ReplicaSet } from '../../bench/servers/replica-set';
import { findProgram, type Need } from './programs';

export { isSettled, MongoServer, withDatabase } from '../../bench/servers/mongo';

const INSTALL = 'micromamba create -p DIR -c conda-forge mongodb=8.0, and put DIR/bin on the PATH';

/** For a test that starts servers of its own. */
export const MONGOD: Need = {
  name: 'mongod, or micromamba to install it',
  found: findProgram('mongod', 'micromamba'),
  install: INSTALL,
};

export const MONGO: Need = {
  name: 'MONGODB_URL, mongod, or micromamba to install it',
  found: process.env.MONGODB_URL || MONGOD.found,
  install: INSTALL,
};

export const INSTALL_MS = 600_000;

/** Inside `describeWith([MONGOD], …)`: a replica set for that block, whole again before each of its tests. */
export function useReplicaSet() {
  const set = new ReplicaSet();
  beforeAll(() => set.start(), INSTALL_MS);
  beforeEach(() => set.start(), 120_000);
  afterAll(() => set.remove());
  return set;
}

/** Inside `describeWith([MONGO], …)`: a server for that block, running again before each of its tests. */
export function useMongo() {
  const server = new MongoServer();
  beforeAll(() => server.start(), INSTALL_MS);
  beforeEach(() => server.start());
  afterAll(() => server.remove());
  return server;
}

export type Backup = Record<string, object[]>;

/** Every document of a database, by collection, as a dump holds them. */
export function backUp(url: string) {
  return withDatabase(url, async (db) => {
    const backup: Backup = {};
    for (const { name } of await db.listCollections().toArray())
      backup[name] = await db.collection(name).find().toArray();
    return backup;
  });
}

/** Replaces these collections, and leaves the others. */
export function restoreCollections(url: string, backup: Backup) {
  return withDatabase(url, async (db) => {
    for (const [name, documents] of Object.entries(backup)) {
      await db.collection(name).deleteMany({});
      if (documents.length > 0) await db.collection(name).insertMany(documents);
    }
  });
}

export async function restore(url: string, backup: Backup) {
  await withDatabase(url, (db) => db.dropDatabase());
  await restoreCollections(url, backup);
}
