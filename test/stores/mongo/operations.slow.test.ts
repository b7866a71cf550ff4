import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { SCHEMAS } from '../../../models';
import { codeBlocks } from '../../support/docs';
import { openExample } from '../../support/example';
import { isSettled, MONGO, useMongo, withDatabase } from '../../support/mongo';
import { describeWith } from '../../support/programs';
import { REDIS, useRedis } from '../../support/redis';
import { eventually, ROOT } from '../../support/scratch';

const PAGE = 'docs/operations.md';

describeWith([MONGO, REDIS], PAGE, () => {
  const [server, redis] = [useMongo(), useRedis()];

  test('its example runs, and its process then ends by itself', async () => {
    const env = { ...process.env, MONGODB_URL: server.freshUrl(), REDIS_URL: redis.url };
    const args = ['--input-type=module', '--eval', codeBlocks(PAGE, 'js')[0]!];
    const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: ROOT, env, timeout: 50_000 });
    expect(stdout).toBe('1 createTenant\n2 apply\ntrue\n');
  });

  test('its queries find what is there now', async () => {
    const store = server.freshUrl();
    const { authority } = await openExample({ store });
    await authority.deleteTenant('AVIS');
    await eventually(async () => expect(await isSettled(store)).toBe(true));
    const found = await withDatabase(store, (database) => {
      const db = Object.fromEntries(
        Object.keys(SCHEMAS).map((name) => [`cttm_${name}`, database.collection(`cttm_${name}`)]),
      );
      const queries = codeBlocks(PAGE, 'mongosh')[0]!.trim().split('\n');
      return Promise.all(queries.map((query) => new Function('db', `return ${query}`)(db).toArray()));
    });
    expect(found).toMatchObject([[{ what: 'student#UTSA' }], [{ name: 'UTSA' }]]);
  });
});
