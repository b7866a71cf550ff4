import { appKey, AVIS, BOB, DISCOUNT, openService, user } from './support';

const WEB = { channel: 'web' };

/** AVIS's customers may rent any car that meets a condition. */
async function renting(when: string) {
  const service = await openService();
  await service.avis.create('rent:car%AVIS');
  await service.avis.grant('rent:car%AVIS', { to: 'customer#AVIS', when });
  const question = { subject: BOB, action: { name: 'rent' }, resource: { type: 'car', id: '7' } };
  const post = async (endpoint: string, more: object) =>
    (await service.ask(endpoint, { ...question, ...more }).expect(200)).body;
  return { ...service, post, decide: async (more: object) => (await post('evaluation', more)).decision };
}

test('a task list: editors change their own tasks, by one grant for all records', async () => {
  const { authority, ask } = await openService();
  const own = (name: string) => ({ name, when: 'resource.author == user.attributes.email' });
  await authority.defineCatalog({
    permissions: ['see:task', 'change:task', 'drop:task'],
    roles: {
      reader: { permissions: ['see:task'] },
      writer: { inherits: ['reader'], permissions: [own('change:task'), own('drop:task')] },
      cleaner: { inherits: ['writer'], permissions: ['drop:task'] },
    },
  });
  const team = await authority.createTenant('team');
  const { key } = await appKey(team);
  const expected = {
    reader: { mine: ['see'], others: ['see'] },
    writer: { mine: ['change', 'drop', 'see'], others: ['see'] },
    cleaner: { mine: ['change', 'drop', 'see'], others: ['drop', 'see'] },
  };
  const actions = ['change', 'drop', 'see'];
  for (const [role, allowed] of Object.entries(expected)) {
    await team.create(`${role}@team`);
    await team.updateUser(`${role}@team`, { attributes: { email: `${role}@team.example` } });
    await team.grant(`${role}#team`, { to: `${role}@team` });
    for (const [author, names] of [
      [role, allowed.mine],
      ['else', allowed.others],
    ] as const) {
      const resource = { type: 'task', id: 'any', properties: { author: `${author}@team.example` } };
      // Gateways call the subject an identity.
      const question = { subject: { type: role === 'writer' ? 'identity' : 'user', id: role }, resource };
      const evaluations = actions.map((name) => ({ action: { name } }));
      await ask('evaluations', { ...question, evaluations }, key, 'team').expect(200, {
        evaluations: actions.map((name) => ({ decision: names.includes(name) })),
      });
      await ask('search/action', question, key, 'team').expect(200, { results: names.map((name) => ({ name })) });
    }
  }
});

test("a resource has the request's type and id, whatever its properties say", async () => {
  const { decide } = await renting('resource.type == "car" && resource.id == "7"');
  expect(await decide({})).toBe(true);
  expect(await decide({ resource: { type: 'car', id: '8', properties: { id: '7' } } })).toBe(false);
});

test('the tenant itself is an unknown resource without properties, and so is an absent context', async () => {
  const { avis, decide } = await renting('!has(context.risk)');
  await avis.grant('discount%AVIS', { to: 'customer#AVIS', when: 'size(resource) == 0' });
  expect([await decide(DISCOUNT), await decide({ ...DISCOUNT, resource: { ...AVIS, properties: {} } })]).toEqual([
    false,
    true,
  ]);
  expect([await decide({}), await decide({ context: null }), await decide({ context: WEB })]).toEqual([
    false,
    false,
    true,
  ]);
  await avis.grant('discount%AVIS', { to: 'customer#AVIS', when: 'true' });
  expect(await decide(DISCOUNT)).toBe(true);
});

test("a subject's properties are never taken for stored attributes", async () => {
  const { avis, decide } = await renting('user.attributes.level == 3');
  await avis.grant('customer#AVIS', { to: 'ann@AVIS' });
  const subject = { ...user('ann'), properties: { level: 3, attributes: { level: 3 } } };
  expect(await decide({ subject, context: { user: subject.properties } })).toBe(false);
  await avis.grant('rent:car%AVIS', { to: 'customer#AVIS', when: 'context.subject.level == 3' });
  expect(await decide({ subject, context: { subject: { level: 1 } } })).toBe(true);
});

test("a request's JSON is plain data, with no marks of the remote guard", async () => {
  const { decide } = await renting('resource.since < now');
  expect(await decide({ resource: { type: 'car', id: '7', properties: { since: { $date: 0 } } } })).toBe(false);
});

test('a subject search tries no condition on the name of a user who is not shown', async () => {
  const { avis, post } = await renting('user.name.startsWith(context.guess)');
  const search = (guess: string) => post('search/subject', { subject: { type: 'user' }, context: { guess } });
  expect([await search('b'), await search('x')]).toEqual([{ results: [] }, { results: [] }]);
  await avis.grant('customer#AVIS', { to: 'bob@UTSA' });
  expect([await search('b'), await search('x')]).toEqual([{ results: [BOB] }, { results: [] }]);
});

test('a resource search says when properties could allow more', async () => {
  const { post } = await renting('context.channel == "web" && resource.seats < 5');
  const resource = { type: 'car', properties: { seats: 4 } };
  expect(await post('search/resource', { resource, context: WEB })).toEqual({
    context: { conditional: true },
    results: [],
  });
  expect(await post('search/resource', { resource })).toEqual({ results: [] });
});
