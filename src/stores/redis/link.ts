import { isIP } from 'node:net';
import { type Cluster, Redis, type RedisOptions } from 'ioredis';
import { CttmError } from '../../base/errors';
import type { RedisClient } from '../app-clients';

const DEADLINE_MS = 2_000;
const retrySoon = (tries: number): number => Math.min(tries * 100, 1_000);

/** Nothing is queued or sent twice: a call gets its answer soon, or fails. */
const IMPATIENT = {
  lazyConnect: false,
  enableOfflineQueue: false,
  autoResendUnfulfilledCommands: false,
  autoResubscribe: false,
  maxRetriesPerRequest: 0,
  connectTimeout: DEADLINE_MS,
  commandTimeout: DEADLINE_MS,
  socketTimeout: DEADLINE_MS,
  disconnectTimeout: 0,
  retryStrategy: retrySoon,
  // After a failover, the old primary is a replica.
  reconnectOnError: (error: Error): boolean => error.message.startsWith('READONLY'),
} satisfies RedisOptions;

/** A shared host finds its customer by the name in the TLS handshake, which ioredis does not send by itself. */
function serverNameOf({ protocol, hostname }: URL): Pick<RedisOptions, 'tls'> {
  const servername = hostname.replace(/^\[|\]$|\.$/g, '');
  return protocol === 'rediss:' && !isIP(servername) ? { tls: { servername } } : {};
}

/** The app's client is copied and never used, so its queue, time-outs and listeners stay its own. */
function connect(source: string | RedisClient): Redis | Cluster {
  if (typeof source === 'string') {
    try {
      const url = new URL(source);
      return new Redis(url.href, { ...IMPATIENT, ...serverNameOf(url) });
    } catch {
      throw new CttmError('invalid', 'redis is not a valid URL. Percent-encode any of : / ? # @ % in its password.');
    }
  }
  const client = source as Redis | Cluster;
  if (!client.isCluster) return (client as Redis).duplicate(IMPATIENT);
  return (client as Cluster).duplicate([], {
    lazyConnect: false,
    enableOfflineQueue: false,
    scaleReads: 'master',
    clusterRetryStrategy: retrySoon,
    redisOptions: { ...(client as Cluster).options.redisOptions, commandTimeout: DEADLINE_MS },
  });
}

/** Refusals that waiting does not mend. From a script they come in other words, or amid other text. */
const REFUSALS: [RegExp, string][] = [
  [/\bOOM\b/, 'Redis is out of memory. Raise its maxmemory, or free some.'],
  [
    /\bNOPERM\b|\bACL\b|user executing the script/,
    "Redis's ACL refused the call. Let the user reach the keys and channels that start with the prefix, and run cttm's commands.",
  ],
  [/\b(WRONGPASS|NOAUTH)\b/, 'Redis refused the user name or the password. Check them in the URL.'],
  [/\bMISCONF\b/, 'Redis refuses writes, because it cannot save to its disk. See its log.'],
];

/** Only the message is kept: the driver's error holds the failed command, which may be AUTH or a session. */
function failure(error: unknown): CttmError {
  const cause = new Error((error as Error).message || (error as NodeJS.ErrnoException).code);
  const refusal = REFUSALS.find(([words]) => words.test(cause.message))?.[1];
  return new CttmError('unavailable', refusal ?? 'Redis cannot be reached. Try again shortly.', { cause });
}

/** One connection to Redis that mends itself, and that nobody waits on for long. */
export class Link {
  readonly client: Redis | Cluster;
  private readonly firstTry: Promise<unknown>;
  /** What ended the connection, until it is back. */
  private outage: CttmError | undefined;

  /** `onOutage` is called once for each outage, not for each try to end it. */
  constructor(source: string | RedisClient, onOutage: (error: CttmError) => void) {
    const client = (this.client = connect(source));
    client.on('ready', () => (this.outage = undefined));
    client.on('error', (error) => {
      if (this.outage) return;
      this.outage = failure(error);
      onOutage(this.outage);
    });
    this.firstTry = new Promise((resolve) => {
      for (const event of ['ready', 'error', 'end']) client.once(event, resolve);
      setTimeout(resolve, DEADLINE_MS).unref();
    });
  }

  async send<T>(command: (client: Redis | Cluster) => Promise<T>): Promise<T> {
    await this.firstTry;
    try {
      return await command(this.client);
    } catch (error) {
      throw failure(this.outage?.cause ?? error);
    }
  }

  close(): void {
    this.client.disconnect();
  }
}
