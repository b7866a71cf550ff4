import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import request from 'supertest';
import { reached, start } from '../cli/serve/service';
import { codeBlocks } from '../support/docs';
import { open } from '../support/example';
import { describeWith } from '../support/programs';
import { eventually, scratchFolder } from '../support/scratch';
import { installOpenStack, OPENSTACK_BIN, PYTHON } from './openstack';

const example = (language: string, words: string) =>
  codeBlocks('docs/openstack.md', language).find((block) => block.includes(words))!;

describeWith([PYTHON], "OpenStack's own programs, set up as the docs say", () => {
  let compute: ChildProcess | undefined;
  beforeAll(installOpenStack, 900_000);
  afterEach(() => void compute?.kill());

  async function openCloud(...flags: string[]) {
    const folder = scratchFolder();
    const authority = await open({ store: join(folder, 'cttm-data') });
    await authority.applyPolicy(example('yaml', 'cloud.yaml'));
    await authority.createTenant('HILTON');
    const bob = await authority.tenant('UTSA').issueKey('bob@UTSA');
    const documented = /cttm serve (.*)/.exec(example('sh', 'cttm serve'))![1]!.split(' ');
    const { url } = await start(folder, { args: [...documented, ...flags] });
    const here = (text: string) => text.replaceAll('http://127.0.0.1:8080', url);
    const env = {
      PATH: `${OPENSTACK_BIN}:${process.env.PATH}`,
      HOME: folder,
      no_proxy: '127.0.0.1',
      BOBS_KEY: bob.key,
    };
    const shell = async (script: string) => (await promisify(execFile)('sh', ['-ec', here(script)], { env })).stdout;
    const asBob = (command: string, project = 'AVIS') =>
      shell(example('sh', 'token issue').replace('AVIS token issue', `${project} ${command}`));
    return { folder, authority, bob, url, here, env, shell, asBob };
  }

  test("Bob acts in AVIS's project and in no other, until the trust goes", async () => {
    const { folder, authority, url, here, env, asBob } = await openCloud();
    const { key } = await authority.tenant('cloud').issueKey('nova@cloud');
    const file = join(folder, 'compute.conf');
    writeFileSync(file, here(example('ini', 'keystone_authtoken')).replace('KEY', key));
    compute = spawn(join(OPENSTACK_BIN, 'python'), [join(__dirname, 'compute.py'), file], { env });
    const said = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr'] as const) compute[name]!.on('data', (chunk) => (said[name] += chunk));

    const issued = JSON.parse(await asBob('token issue -f json'));
    expect(issued).toMatchObject({ project_id: 'AVIS', user_id: 'bob@UTSA' });
    await eventually(() => expect(said).toMatchObject({ stdout: expect.stringMatching(/^\d+\n/) }));
    const remove = (project: string, token: string = issued.id) =>
      request(`http://127.0.0.1:${said.stdout.trim()}`).delete(`/${project}`).set('X-Auth-Token', token);

    await remove('AVIS').expect(200, 'bob@UTSA deleted a server of AVIS');
    await remove('HILTON').set({ 'X-Roles': 'admin', 'X-Project-Id': 'HILTON' }).expect(403);
    await remove('UTSA').expect(403);
    await remove('AVIS', 'junk').expect(401);
    await expect(asBob('token issue', 'HILTON')).rejects.toThrow('holds no role');

    const avis = authority.tenant('AVIS');
    await avis.create('admin#AVIS');
    await reached(url, await avis.grant('admin#AVIS', { to: 'bob@UTSA' }));
    await remove('HILTON').expect(403);
    await reached(url, await avis.untrust('UTSA', 'gamma'));
    await remove('AVIS').expect(401);
  });

  test.each([
    ['RegionOne', []],
    ['eu-west', ['--keystone-region', 'eu-west']],
  ])('the client finds the API from / and its endpoint in %s, and a browser the console', async (region, flags) => {
    const { url, shell } = await openCloud(...flags);
    const listIn = (name: string) =>
      shell(
        example('sh', 'token issue')
          .replace('/v3', '')
          .replace('token issue', `--os-region-name ${name} project list --my-projects -f value -c ID`),
      );
    expect(await listIn(region)).toBe('AVIS\n');
    await expect(listIn('elsewhere')).rejects.toThrow(/endpoint.*elsewhere/);
    await request(url)
      .get('/')
      .accept('json')
      .expect(300)
      .expect('Vary', /Accept/);
    for (const accept of ['text/html,application/xhtml+xml,*/*;q=0.8', '*/*']) {
      await request(url).get('/').set('Accept', accept).expect(302).expect('Location', '/console/');
    }
  });

  test('the client lists projects, revokes a token, and takes an application credential', async () => {
    const { authority, bob, url, shell, asBob } = await openCloud();
    await authority.tenant('UTSA').grant('reader#UTSA', { to: 'bob@UTSA' });
    expect(await asBob('project list --my-projects -f value -c ID')).toBe('AVIS\n');
    const credential = `--os-application-credential-id ${bob.id} --os-application-credential-secret "$BOBS_KEY"`;
    const client = `openstack --os-auth-url ${url}/v3 --os-auth-type v3applicationcredential ${credential}`;
    const { id, project_id } = JSON.parse(await shell(`${client} token issue -f json`));
    expect(project_id).toBe('UTSA');
    const current = () => request(url).get('/tenants/UTSA/tokens/current').set('X-Auth-Token', id);
    await current().expect(200);
    await shell(`${client} token revoke ${id}`);
    await current().expect(401);
  });
});
