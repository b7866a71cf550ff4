import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';

interface Pair {
  client: Socket;
  server: Socket;
  /** What the client has sent and the server has not been given. */
  held?: Buffer[];
  isMute?: boolean;
}

/** Matches a MongoDB command on one of our collections, as it is on the wire. */
export const command = (name: string, collection: string) => new RegExp(`${name}\\0.{4}cttm_${collection}\\0`, 's');

const proxies: Proxy[] = [];
afterEach(() => Promise.all(proxies.splice(0).map((proxy) => proxy.close())));

/** Stands on loopback between a client and a test's server, and makes the network fail. */
export class Proxy {
  url = '';
  private readonly pairs = new Set<Pair>();
  private isSilent = false;
  private trap: { pattern: RegExp; spring(pair: Pair): void } | undefined;
  private readonly listener = createServer((client) => this.join(client));

  constructor(private readonly target: URL) {}

  async listen() {
    await once(this.listener.listen(0, '127.0.0.1'), 'listening');
    const url = new URL(this.target);
    url.host = `127.0.0.1:${(this.listener.address() as { port: number }).port}`;
    if (url.protocol === 'mongodb:') url.searchParams.set('directConnection', 'true');
    this.url = url.href;
  }

  /** Nothing passes, and nothing is closed. */
  silence() {
    this.isSilent = true;
    for (const pair of this.pairs) Object.assign(pair, { held: [], isMute: true });
  }

  /** New connections work. Those that went silent stay so, as behind a firewall that forgot them. */
  heal() {
    this.isSilent = false;
  }

  /** Resolves once a matching request is caught, with a function that delivers it and waits for its answer. */
  holdNext(pattern: RegExp) {
    return new Promise<() => Promise<unknown>>((resolve) => {
      const spring = (pair: Pair) => {
        const held = (pair.held = [] as Buffer[]);
        resolve(() => {
          pair.held = undefined;
          pair.server.write(Buffer.concat(held));
          return once(pair.server, 'data');
        });
      };
      this.trap = { pattern, spring };
    });
  }

  /** Lets the next matching request through, and resolves once its answer has been swallowed. */
  loseAnswerTo(pattern: RegExp, { hangUp = false } = {}) {
    return new Promise<void>((resolve) => {
      const spring = (pair: Pair) => {
        pair.isMute = true;
        pair.server.once('data', () => {
          if (hangUp) pair.client.destroy();
          resolve();
        });
      };
      this.trap = { pattern, spring };
    });
  }

  hangUp() {
    for (const { client, server } of this.pairs) [client, server].forEach((socket) => socket.destroy());
  }

  async close() {
    this.hangUp();
    await once(this.listener.close(), 'close');
  }

  private join(client: Socket) {
    const server = connect(Number(this.target.port || 27017), this.target.hostname);
    const pair: Pair = { client, server, ...(this.isSilent && { held: [], isMute: true }) };
    this.pairs.add(pair);
    client.on('data', (chunk: Buffer) => {
      const { trap } = this;
      if (!pair.held && trap?.pattern.test(chunk.toString('latin1'))) {
        this.trap = undefined;
        trap.spring(pair);
      }
      if (pair.held) pair.held.push(chunk);
      else server.write(chunk);
    });
    server.on('data', (chunk) => pair.isMute || client.write(chunk));
    // A held request outlives its sender, as one on its way does.
    client.on('close', () => pair.held || server.destroy());
    server.on('close', () => pair.isMute || client.destroy());
    for (const socket of [client, server]) socket.setNoDelay().on('error', () => {});
  }
}

/** It is closed when the test ends. */
export async function proxyTo(url: string) {
  const proxy = new Proxy(new URL(url));
  proxies.push(proxy);
  await proxy.listen();
  return proxy;
}
