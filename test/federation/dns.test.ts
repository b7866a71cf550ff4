import { createSocket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { promisify } from 'node:util';
import { askNameServers } from '../../src/federation/dns';
import { guardedFetch } from '../../src/federation/fetch';
import { eventually } from '../support/scratch';

jest.mock('node:dns/promises', () => ({ ...jest.requireActual('node:dns/promises'), lookup: jest.fn() }));

const LOOPBACK = [{ address: '127.0.0.1', family: 4 }];
const system = lookup as jest.Mock;
beforeEach(() => system.mockReset().mockResolvedValue(LOOPBACK));

const ERROR_CODES = { failing: 2, unknown: 3, refused: 5 };

/** Gives 127.0.0.1, but the error that a name holds, and no answer at all for one with "silent". */
async function nameServer() {
  const socket = createSocket('udp4').on('message', (query, { port, address }) => {
    if (query.includes('silent')) return;
    const end = query.indexOf(0, 12) + 5;
    const error = Object.entries(ERROR_CODES).find(([word]) => query.includes(word))?.[1] ?? 0;
    const hasAddress = !error && query.readUInt16BE(end - 4) === 1;
    const header = [query[0]!, query[1]!, 0x81, 0x80 + error, 0, 1, 0, Number(hasAddress), 0, 0, 0, 0];
    const record = hasAddress ? [0xc0, 12, 0, 1, 0, 1, 0, 0, 0, 9, 0, 4, 127, 0, 0, 1] : [];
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
  expect(system).not.toHaveBeenCalled();
  socket.close();
});

test.each(['idp.test', 'refused.test'])('what is found for %s is held to the address check', async (name) => {
  const { socket, resolve } = await nameServer();
  const fetched = guardedFetch(`https://${name}/`, { method: 'GET', headers: {} }, { allowedHosts: [], resolve });
  await expect(fetched).rejects.toThrow('not at a public address');
  socket.close();
});

test('the system is asked where the name server refuses or is not there, and after no other failure', async () => {
  const { socket, resolve } = await nameServer();
  const lookUp = (name: string) => promisify(resolve)(name, { all: true });
  await expect(lookUp('unknown.test')).rejects.toMatchObject({ code: 'ENOTFOUND' });
  await expect(lookUp('failing.test')).rejects.toMatchObject({ code: 'ESERVFAIL' });
  expect(await lookUp('refused.test')).toEqual(LOOPBACK);
  await once(socket.close(), 'close');
  expect(await lookUp('idp.test')).toEqual(LOOPBACK);
  expect(system.mock.calls.map(([name]) => name)).toEqual(['refused.test', 'idp.test']);
});

test('the system is asked for one name at a time, and once for all who wait for it', async () => {
  const { socket, resolve } = await nameServer();
  const lookUp = (name: string) => promisify(resolve)(name, { all: true }).catch(({ code }) => code);
  let giveUp!: (error: unknown) => void;
  system.mockReturnValueOnce(new Promise((_, reject) => (giveUp = reject)));
  const slow = lookUp('slow.refused.test');
  await eventually(() => expect(system).toHaveBeenCalled());
  const others = [lookUp('refused.test'), lookUp('refused.test')];
  // A name that the server knows waits for none of these, and is answered after their refusals.
  for (let round = 0; round < 5; round++) expect(await lookUp('idp.test')).toEqual(LOOPBACK);
  expect(system).toHaveBeenCalledTimes(1);
  giveUp({ code: 'EAI_AGAIN' });
  expect(await Promise.all([slow, ...others])).toEqual(['EAI_AGAIN', LOOPBACK, LOOPBACK]);
  expect(system).toHaveBeenCalledTimes(2);
  socket.close();
});
