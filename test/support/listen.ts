import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';

const servers: Server[] = [];
afterEach(() => {
  for (const server of servers.splice(0)) server.close().closeAllConnections();
});

/** A server on loopback until the test ends. */
export async function listening(listener: RequestListener) {
  const server = createServer(listener).listen(0, '127.0.0.1');
  servers.push(server);
  await once(server, 'listening');
  return server;
}

/** Listens until the test ends, and gives the origin. */
export async function listen(listener: RequestListener) {
  const { port } = (await listening(listener)).address() as AddressInfo;
  return `http://127.0.0.1:${port}`;
}
