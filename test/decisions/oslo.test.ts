import { execFile, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import request from 'supertest';
import { codeBlocks } from '../support/docs';
import { describeWith } from '../support/programs';
import { scratchFolder } from '../support/scratch';
import { appKey, give, openService, OPERATOR_KEY } from './support';

const OSLO_POLICY = {
  name: 'oslo.policy',
  found: ['/usr/bin/python3', 'python3'].find((python) => spawnSync(python, ['-c', 'import oslo_policy']).status === 0),
  install: 'apt-get install python3-oslo.policy',
};

const ENFORCE = `
import json, sys
from oslo_config import cfg
from oslo_policy import policy

policy_file, content_type, cases = sys.argv[1:]
conf = cfg.ConfigOpts()
conf([])
enforcer = policy.Enforcer(conf, policy_file=policy_file)
conf.set_override('remote_content_type', content_type, group='oslo_policy')
print(json.dumps([
    enforcer.enforce(
        rule,
        {'project_id': project},
        {'user_id': user, 'user_domain_id': domain, 'project_id': domain, 'roles': ['member']},
    )
    for rule, project, user, domain in json.loads(cases)
]))
`;

describeWith([OSLO_POLICY], 'an unmodified oslo.policy', () => {
  test.each(['application/x-www-form-urlencoded', 'application/json'])('enforces by %s', async (type) => {
    const { url, key, keyId, avis, authority } = await openService();
    const [start, stop] = ['start', 'stop'].map((verb) => `os_compute_api:servers:${verb}`);
    await give(avis, 'customer#AVIS', `${start}%AVIS`);
    const hilton = await authority.createTenant('HILTON');
    await hilton.create(`${start}%HILTON`);
    await hilton.grant('tenant.admin#HILTON', { to: 'app@AVIS' });
    const file = join(scratchFolder(), 'policy.yaml');
    const lines = codeBlocks('docs/openstack.md', 'yaml').find((block) => block.includes('/oslo'))!;
    writeFileSync(file, lines.replaceAll('KEY', key).replaceAll('127.0.0.1:8080', new URL(url).host));
    const enforce = async (...cases: unknown[]) => {
      const args = ['-c', ENFORCE, file, type, JSON.stringify(cases)];
      const env = { ...process.env, no_proxy: '127.0.0.1' };
      return JSON.parse((await promisify(execFile)(OSLO_POLICY.found!, args, { env })).stdout);
    };

    const bob = (rule?: string, project = 'AVIS') => [rule, project, 'bob', 'UTSA'];
    const allowed = [bob(start), [start, 'AVIS', 'bob@UTSA', 'UTSA'], [start, 'HILTON', 'hal', 'HILTON']];
    const others = [bob(stop), bob(start, 'HILTON'), [start, 'AVIS', 'carol', 'UTSA'], [start, 'AVIS', 'bob', null]];
    expect(await enforce(...allowed, ...others)).toEqual([true, true, true, false, false, false, false]);
    if (type.endsWith('json')) await avis.untrust('UTSA', 'gamma');
    else await avis.revokeKey(keyId);
    expect(await enforce(bob(start))).toEqual([false]);
  });
});

const credentials = { user_id: 'bob', user_domain_id: 'UTSA' };

test('nothing can be crafted into another permission or user', async () => {
  const { url, key, utsa } = await openService();
  await utsa.create('eve@utsa.edu@UTSA');
  await utsa.grant('student#UTSA', { to: 'eve@utsa.edu@UTSA' });
  const post = (body: object) => request(url).post('/tenants/AVIS/oslo').auth('any', key).send(body);
  await post({ rule: 'discount', credentials }).expect(200, 'True');
  for (const rule of ['library%UTSA', 'discount%AVIS', 'customer#AVIS', '']) {
    await post({ rule, credentials }).expect(200, 'False');
  }
  for (const [user_id, user_domain_id] of [['eve', 'utsa.edu@UTSA'], ['bob@UTSA'], [['bob'], 'UTSA'], ['ann']]) {
    for (const rule of ['discount', 'tenant.read']) {
      await post({ rule, credentials: { user_id, user_domain_id } }).expect(200, 'False');
    }
  }
});

test('an id that could be either of two users is neither', async () => {
  const { url, key, utsa } = await openService();
  const post = (user_id: string, user_domain_id = 'UTSA') =>
    request(url)
      .post('/tenants/AVIS/oslo')
      .auth('any', key)
      .send({ rule: 'discount', credentials: { user_id, user_domain_id } });
  await post('bob@UTSA').expect(200, 'True');
  await post('bob@UTSA', 'AVIS').expect(200, 'False');
  await utsa.create('bob@UTSA@UTSA');
  await utsa.grant('student#UTSA', { to: 'bob@UTSA@UTSA' });
  await post('bob@UTSA').expect(200, 'False');
  await post('bob@UTSA@UTSA').expect(200, 'True');
});

test('every refusal is False, and its cause is an event', async () => {
  const { url, key, utsa, authority } = await openService();
  const causes: string[] = [];
  authority.on('refusal', ({ message }) => causes.push(message));
  const post = (password = key) => request(url).post('/tenants/AVIS/oslo').auth('any', password);
  const valid = { rule: 'discount', credentials };
  const form = `credentials=${JSON.stringify(credentials)}`;

  await post(OPERATOR_KEY).send(valid).expect(200, 'True');
  await post('wrong')
    .send(valid)
    .expect('WWW-Authenticate', /^Basic/)
    .expect(401, 'False');
  await post((await appKey(utsa)).key)
    .send(valid)
    .expect(403, 'False');
  await post().send({ credentials }).expect(400, 'False');
  await post().type('text').send('True').expect(400, 'False');
  await post().type('form').send(`rule=discount&${form}`).expect(400, 'False');
  await post().type('form').send(`rule="refund"&rule="discount"&${form}`).expect(400, 'False');
  await post()
    .send({ ...valid, target: 'x'.repeat(2 ** 20) })
    .expect(413, 'False');
  await request(url).post('/tenants/%E0/oslo').send(valid).expect(400, 'False');
  await authority.close();
  await post().send(valid).expect(503, 'False');
  const expected = [
    'current key',
    'tenant.check',
    'rule is missing',
    'Content-Type',
    'valid JSON',
    'rule once',
    'bytes',
    'escape',
    'closed',
  ];
  expect(causes).toEqual(expected.map((words) => expect.stringContaining(words)));
});
