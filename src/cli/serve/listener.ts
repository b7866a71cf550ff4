import { once } from 'node:events';
import { createServer, type RequestListener, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { CttmError } from '../../base/errors';
import type { Settings } from './settings';

/** Longer than a load balancer's usual 60 s, so that it never sends on a connection that we are closing. */
const KEEP_ALIVE_MS = 65_000;
/** Within the 10 s that Docker allows. */
const GRACE_MS = 8_000;

const CAUSES: Record<string, string> = {
  EADDRINUSE: 'the port is in use. Stop the program that has it, or choose another with --port.',
  EACCES: 'this user may not use that port. Choose one above 1023 with --port.',
  EADDRNOTAVAIL: "that is not one of this machine's addresses. Check --host.",
};

/** A port that is bound before the app exists, since the app needs to know it. Early requests wait. */
export class Listener {
  private readonly server = createServer({ keepAliveTimeout: KEEP_ALIVE_MS });
  private readonly underWay = new Set<ServerResponse>();
  private readonly early: Parameters<RequestListener>[] = [];
  private app: RequestListener = (...request) => this.early.push(request);
  private isClosing = false;

  static async bind({ port, host }: Settings): Promise<Listener> {
    const listener = new Listener();
    listener.server.on('request', (req, res) => listener.take(req, res));
    await once(listener.server.listen(port, host), 'listening').catch(
      ({ code = '', message }: NodeJS.ErrnoException) => {
        throw new CttmError('unavailable', `Cannot listen on port ${port} of ${host}: ${CAUSES[code] ?? message}`);
      },
    );
    return listener;
  }

  get address(): AddressInfo {
    return this.server.address() as AddressInfo;
  }

  serve(app: RequestListener): void {
    this.app = app;
    for (const request of this.early.splice(0)) app(...request);
  }

  /** Takes no new connection and finishes the requests under way. Gives how many it had to cut off. */
  async close(): Promise<number> {
    this.isClosing = true;
    for (const res of this.underWay) res.shouldKeepAlive = false;
    const closed = once(this.server.close(), 'close');
    let cutOff = 0;
    const timer = setTimeout(() => {
      cutOff = this.underWay.size;
      this.server.closeAllConnections();
    }, GRACE_MS);
    for (const [, res] of this.early) res.destroy();
    this.hangUpIfDone();
    await closed.finally(() => clearTimeout(timer));
    return cutOff;
  }

  private take(...[req, res]: Parameters<RequestListener>): void {
    if (this.isClosing) res.shouldKeepAlive = false;
    this.underWay.add(res);
    res.on('close', () => {
      this.underWay.delete(res);
      this.hangUpIfDone();
    });
    this.app(req, res);
  }

  /** Node.js would wait for a connection on which nothing has been asked yet, as browsers keep. */
  private hangUpIfDone(): void {
    if (this.isClosing && this.underWay.size === 0) this.server.closeAllConnections();
  }
}
