import { once } from 'node:events';
import { createServer, type LookupFunction } from 'node:net';
import { isPublicAddress, objectionTo } from '../../src/federation/addresses';
import { type FetchRules, guardedFetch } from '../../src/federation/fetch';
import { listen } from '../support/listen';

// Addresses are only classified here. Every connection goes to a mock on loopback.

test.each([
  ...['0.0.0.0', '10.1.2.3', '100.64.0.1', '127.0.0.2', '169.254.1.1', '172.31.0.1', '192.0.0.8', '192.168.0.1'],
  ...['198.18.0.1', '224.0.0.1', '240.0.0.1', '255.255.255.255', '168.63.129.16', '2130706433', 'not an address', ''],
  ...[
    '::',
    '::1',
    '::10.0.0.1',
    '::ffff:10.0.0.1',
    '64:ff9b::a00:1',
    '64:ff9b::127.0.0.1',
    '64:ff9b::169.254.1.1',
    '64:ff9b::168.63.129.16',
    '64:ff9b::',
    '64:ff9b::1:808:808',
    '64:ff9b:1::808:808',
    '2002:a00:1::',
    '2001::1',
    'fd00::1',
    'fe80::1',
    'fec0::1',
    'ff02::1',
  ],
])('%j is not public', (address) => expect(isPublicAddress(address)).toBe(false));

test.each(['8.8.8.8', '172.32.0.1', '2606:4700::1', '::ffff:8.8.8.8', '64:ff9b::808:808', '64:ff9b::8.8.8.8'])(
  '%s is public',
  (address) => expect(isPublicAddress(address)).toBe(true),
);

test.each([
  ['https://idp.example/a', undefined],
  ['http://INSIDE.example:81/a', undefined],
  ['https://10.0.0.1:8443', undefined],
  ['https://10.0.0.1', 'public address'],
  ['http://idp.example', 'HTTPS'],
  ['http://inside.example.other.example', 'HTTPS'],
  ['https://0x7f.1', 'public address'],
  ['https://[::ffff:127.0.0.1]', 'public address'],
  ['https://app.localhost.', 'public address'],
  ['https://inside.example@idp.example', 'no user name'],
  ['ftp://inside.example', 'https://'],
])('the objection to %s is %s', (url, objection) => {
  const expected = objection && expect.stringContaining(objection);
  expect(objectionTo(url, ['inside.example', '10.0.0.1:8443'])).toEqual(expected);
});

const GET = { method: 'GET', headers: {} };
const allowing = (...urls: string[]): FetchRules => ({ allowedHosts: urls.map((url) => new URL(url).host) });
const refused = (message: string) => ({ code: 'provider_unreachable', message: expect.stringContaining(message) });
const toLoopback: LookupFunction = (_name, { all }, done) =>
  all ? done(null, [{ address: '127.0.0.1', family: 4 }]) : done(null, '127.0.0.1', 4);

test('a name that resolves to a private address gets no connection, directly or by a redirect', async () => {
  const connected = jest.fn((socket) => socket.destroy());
  const server = createServer(connected).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as { port: number };
  try {
    for (const target of [`https://idp.test:${port}/`, `https://127.0.0.1:${port}/`, `http://idp.test:${port}/`]) {
      const first = await listen((_, res) => res.writeHead(302, { location: target }).end());
      for (const url of [target, first]) {
        const fetched = guardedFetch(url, GET, { ...allowing(first), resolve: toLoopback });
        await expect(fetched).rejects.toMatchObject(refused('sso.allowedHosts'));
      }
    }
    expect(connected).not.toHaveBeenCalled();
  } finally {
    server.close();
  }
});

test('the connection goes to the address of the one look-up', async () => {
  const url = (await listen((req, res) => res.end(req.headers.host))).replace('127.0.0.1', 'idp.test');
  const resolve = jest.fn(toLoopback);
  expect(await (await guardedFetch(url, GET, { ...allowing(url), resolve })).text()).toBe(new URL(url).host);
  expect(resolve).toHaveBeenCalledTimes(1);
});

test('a few redirects are followed, and none with credentials', async () => {
  const url = await listen((req, res) => {
    const left = Number(req.url!.slice(1));
    res.writeHead(left ? 307 : 200, { location: `/${left - 1}` }).end('there');
  });
  expect(await (await guardedFetch(`${url}/3`, GET, allowing(url))).text()).toBe('there');
  await expect(guardedFetch(`${url}/4`, GET, allowing(url))).rejects.toMatchObject(refused('more than 3 times'));
  for (const options of [
    { method: 'POST', headers: {}, body: 'secret' },
    { ...GET, headers: { authorization: 'secret' } },
  ]) {
    await expect(guardedFetch(`${url}/1`, options, allowing(url))).rejects.toMatchObject(refused('credentials'));
  }
});

test('size and time are bounded', async () => {
  const large = await listen((_, res) => res.end(Buffer.alloc(1024 * 1024 + 1)));
  await expect(guardedFetch(large, GET, allowing(large))).rejects.toMatchObject(refused('larger than'));
  for (const slow of [await listen(() => {}), await listen((_, res) => res.write('{'))]) {
    await expect(guardedFetch(slow, GET, { ...allowing(slow), timeoutMs: 50 })).rejects.toMatchObject(
      refused('in time'),
    );
  }
  const unresolved = guardedFetch('https://idp.test', GET, { allowedHosts: [], resolve: () => {}, timeoutMs: 50 });
  await expect(unresolved).rejects.toMatchObject(refused('in time'));
});
