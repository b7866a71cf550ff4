import { setTimeout as sleep } from 'node:timers/promises';
import { type Connection, Mongoose } from 'mongoose';
import { CttmError } from '../../base/errors';
import type { MongooseConnection } from '../app-clients';
import { BULK_MS, CALL_MS, within } from './deadline';
import { failure } from './failures';

const CONNECT_MS = 5_000;
const CONNECTED = 1;

const PATIENCE = {
  serverSelectionTimeoutMS: CONNECT_MS,
  connectTimeoutMS: CALL_MS,
  socketTimeoutMS: BULK_MS,
  // A missed heartbeat is what makes the driver drop all of its silent sockets at once.
  heartbeatFrequencyMS: 2_000,
};

export interface Hold {
  connection: Connection;
  /** Closes the connection if it is ours. */
  release(): Promise<void>;
}

/** The driver's complaints about a URL may quote it, password and all. */
function failureToConnect(error: Error): CttmError {
  if (/Server|Network|Timeout/.test(error.name) || 'syscall' in error) {
    return failure(error, `MongoDB cannot be opened: ${error.message}`);
  }
  return new CttmError(
    'invalid',
    'store is not a valid MongoDB URL: check its hosts and options, and percent-encode any of : / ? # [ ] @ % in its password.',
  );
}

async function connectTo(url: string): Promise<Hold> {
  // A Mongoose of our own, so that the app's settings and its mongoose.disconnect() pass us by.
  const connection = new Mongoose().createConnection();
  const release = (): Promise<void> => within(connection.close(), 1_000).catch(() => undefined);
  try {
    await within(connection.openUri(url, PATIENCE), 2 * CONNECT_MS);
  } catch (error) {
    await release();
    throw failureToConnect(error as Error);
  }
  return { connection, release };
}

async function borrow(connection: Connection): Promise<Hold> {
  for (const deadline = performance.now() + CONNECT_MS; connection.readyState !== CONNECTED; await sleep(10)) {
    if (performance.now() < deadline) continue;
    throw new CttmError(
      'unavailable',
      `The mongoose connection has not opened in ${CONNECT_MS / 1000} s. Connect it, then call openAuthority.`,
    );
  }
  return { connection, release: async () => undefined };
}

export function holdConnection(source: string | MongooseConnection): Promise<Hold> {
  return typeof source === 'string' ? connectTo(source) : borrow(source as Connection);
}
