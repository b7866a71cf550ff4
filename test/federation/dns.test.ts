import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { promisify } from 'node:util';
import { askNameServers } from '../../src/federation/dns';
import { guardedFetch } from '../../src/federation/fetch';

/** Gives 127.0.0.1 for every name, and never answers for one that starts with "silent". */
async function nameServer() {
  const socket = createSocket('udp4').on('message', (query, { port, address }) => {
    if (query.includes('silent')) return;
    const end = query.indexOf(0, 12) + 5;
    const isForIpv4 = query.readUInt16BE(end - 4) === 1;
    const header = [query[0]!, query[1]!, 0x81, 0x80, 0, 1, 0, Number(isForIpv4), 0, 0, 0, 0];
    const record = isForIpv4 ? [0xc0, 12, 0, 1, 0, 1, 0, 0, 0, 9, 0, 4, 127, 0, 0, 1] : [];
    socket.send(Buffer.from([...header, ...query.subarray(12, end), ...record]), port, address);
  });
  await once(socket.bind(0, '127.0.0.1').unref(), 'listening');
  return { socket, resolve: askNameServers([`127.0.0.1:${socket.address().port}`]) };
}

test('names whose server never answers hold up no other, and fail by themselves', async () => {
  const { socket, resolve } = await nameServer();
  const failed: string[] = [];
  const lookUp = (name: string) => promisify(resolve)(name, { all: true });
  const silent = Array.from({ length: 8 }, (_, at) =>
    lookUp(`silent${at}.test`).catch(({ code }) => failed.push(code)),
  );
  expect([await lookUp('idp.test'), failed]).toEqual([[{ address: '127.0.0.1', family: 4 }], []]);
  await Promise.all(silent);
  expect(failed).toEqual(Array(8).fill('ETIMEOUT'));
  socket.close();
});

test('what the name servers give is held to the address check', async () => {
  const { socket, resolve } = await nameServer();
  const fetched = guardedFetch('https://idp.test/', { method: 'GET', headers: {} }, { allowedHosts: [], resolve });
  await expect(fetched).rejects.toThrow('not at a public address');
  socket.close();
});
