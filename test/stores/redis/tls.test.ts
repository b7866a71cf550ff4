import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { createSecureContext, createServer } from 'node:tls';
import { Link } from '../../../src/stores/redis/link';
import { keysOf } from '../../sso/provider';

test.each([
  ['localhost', ['localhost']],
  ['127.0.0.1', []],
])('rediss://%s asks for the names %j, and still checks the certificate', async (host, expected) => {
  const { privateKey: key, certificate: cert } = await keysOf('localhost');
  const asked = new Set<string>();
  const server = createServer({
    key,
    cert,
    SNICallback(name, done) {
      asked.add(name);
      done(null, createSecureContext({ key, cert }));
    },
  });
  await once(server.listen(0, host), 'listening');
  const outage = jest.fn();
  const link = new Link(`rediss://${host}:${(server.address() as AddressInfo).port}`, outage);
  try {
    await expect(link.send((client) => client.ping())).rejects.toMatchObject({
      cause: { message: expect.stringMatching(/self.signed/) },
    });
    expect([...asked]).toEqual(expected);
  } finally {
    link.close();
    server.close();
  }
});
