import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { openExample } from '../support/example';
import { MONGO, useMongo } from '../support/mongo';
import { describeWith } from '../support/programs';
import { REDIS, useRedis } from '../support/redis';
import { eventually, scratchFolder } from '../support/scratch';
import {
  encode,
  idIn,
  keysOf,
  logoutRequestXml,
  messageIn,
  metadataOf,
  queryOf,
  responseXml,
  type Saying,
} from './provider';
import { Visitor } from './visitor';

const baseUrl = 'https://paas.example/sso';
const children: ChildProcess[] = [];
afterEach(async () => {
  for (const child of children.splice(0)) if (child.kill()) await once(child, 'exit');
});

interface Servers {
  store?: string;
  redis?: string;
}

/** Two processes behind one address, with no sticky routing. */
async function openCluster({ store = scratchFolder(), redis }: Servers) {
  const keys = await keysOf('idp');
  const { utsa } = await openExample({ store });
  const saml = { metadata: metadataOf([keys]), allowUnsolicited: true };
  await utsa.configureSso({ saml, roleRules: [{ role: 'student#UTSA' }] });
  const start = async () => {
    children.push(
      fork(join(__dirname, 'app-process.cjs'), [JSON.stringify({ store, redis, baseUrl })], { execArgv: [] }),
    );
    return (await once(children.at(-1)!, 'message'))[0] as string;
  };
  const [one, two] = await Promise.all([start(), start()]);
  const form = (saying: Saying) => ({ SAMLResponse: encode(responseXml(`${baseUrl}/UTSA`, { keys, ...saying })) });
  const ask = async (visitor: Visitor) => idIn(messageIn((await visitor.send(`${one}/sso/UTSA/login`)).location!));
  const post = (origin: string, fields: Record<string, string>) =>
    new Visitor().postAcross(`${origin}/sso/UTSA/saml/acs`, fields);
  return { one, two, keys, form, ask, post };
}

function suite(servers: () => Servers) {
  test('a sign-in goes from one to the other, holds in both at once, and ends in both', async () => {
    const { one, two, keys, form, ask, post } = await openCluster(servers());
    const dave = new Visitor();
    const { location } = await post(two, form({ requestId: await ask(dave), nameId: 'dave' }));
    await dave.send(location!.replace(two, one));
    expect((await dave.send(`${two}/library`)).text).toBe('dave@UTSA');

    const logout = queryOf('SAMLRequest', logoutRequestXml(`${baseUrl}/UTSA/saml/slo`, { nameId: 'dave' }), keys);
    await new Visitor().send(`${one}/sso/UTSA/saml/slo?${logout}`);
    expect((await dave.send(`${one}/library`)).status).toBe(401);
    await eventually(async () => expect((await dave.send(`${two}/library`)).status).toBe(401));
  });

  test('of copies of a response that reach both at once, one gets through', async () => {
    const { one, two, form, ask, post } = await openCluster(servers());
    for (let round = 0; round < 6; round++) {
      const fields = form({ requestId: round % 2 ? await ask(new Visitor()) : null });
      const answers = await Promise.all([one, two, one, two].map((origin) => post(origin, fields)));
      expect(answers.map(({ status }) => status).sort()).toEqual([303, 403, 403, 403]);
    }
  });
}

describe('two processes with only the embedded store', () => suite(() => ({})));

describeWith([MONGO], 'two processes on MongoDB', () => {
  const mongo = useMongo();
  suite(() => ({ store: mongo.freshUrl() }));
});

describeWith([REDIS], 'two processes with Redis', () => {
  const redis = useRedis();
  suite(() => ({ redis: redis.url }));

  test('a response stays used when Redis has forgotten everything', async () => {
    const { one, form, post } = await openCluster({ redis: redis.url });
    const fields = form({});
    expect((await post(one, fields)).status).toBe(303);
    const { Redis } = await import('ioredis');
    const client = new Redis(redis.url);
    await client.flushall().finally(() => client.disconnect());
    expect((await post(one, fields)).status).toBe(403);
  });
});
