import type { RedisClient } from '../app-clients';
import type { Broker, BrokerListeners } from '../store';
import { Link } from './link';
import { redisRecords } from './records';

/** A connection that only listens would never notice that it has gone silent. */
const PING_MS = 5_000;

const ignore = (): void => undefined;

/** Connects in the background, so that Redis being down holds nothing up. */
export function openRedisBroker(
  source: string | RedisClient,
  prefix: string,
  { onAnnounced, onError }: BrokerListeners,
): Broker {
  const commands = new Link(source, onError);
  const listening = new Link(source, ignore);
  // ioredis puts a client's keyPrefix on keys only.
  const channel = `${commands.client.options.keyPrefix ?? ''}${prefix}:changes`;
  let isClosed = false;
  const report = (error: unknown): void => (isClosed ? undefined : onError(error));

  listening.client.on('ready', () => listening.send((redis) => redis.subscribe(channel)).catch(report));
  listening.client.on('message', (_channel: string, revision: string) => onAnnounced(Number(revision)));
  const pinging = setInterval(() => {
    for (const link of [commands, listening]) link.send((redis) => redis.ping()).catch(ignore);
  }, PING_MS).unref();

  return {
    records: redisRecords(commands, prefix),
    announce: (revision) => void commands.send((redis) => redis.publish(channel, String(revision))).catch(ignore),
    async close() {
      isClosed = true;
      clearInterval(pinging);
      listening.close();
      // Answers come in order, so this lets the last announcement and records through.
      if (commands.client.status === 'ready') await commands.send((redis) => redis.ping()).catch(ignore);
      commands.close();
    },
  };
}
