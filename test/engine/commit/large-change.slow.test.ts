import { MONGO, useMongo, withDatabase } from '../../support/mongo';
import { describeWith } from '../../support/programs';
import { startApp } from '../../support/apps';

const MB = 1024 * 1024;
const range = (length: number) => Array.from({ length }, (_, at) => at);

describeWith([MONGO], 'a change too large for one document', () => {
  const server = useMongo();

  test('a tenant with 200,000 grants is deleted in one revision, which another process takes whole', async () => {
    const options = { store: server.freshUrl(), maxStalenessMs: 600_000 };
    const [writer, follower] = await Promise.all([startApp(options), startApp(options)]);
    const users = range(500).map((at) => `employee${at}@AVIS`);
    const permissions = range(400).map((at) => `permission${at}%AVIS`);
    await writer.ask('call', 'createTenant', 'AVIS');
    const { revision } = await writer.as('AVIS', 'apply', [
      ...[...users, ...permissions].map((name) => ({ op: 'create', name })),
      ...users.flatMap((to) => permissions.map((what) => ({ op: 'grant', what, to }))),
    ]);
    await follower.ask('reach', revision);

    const ends = [0, -1].map((at) => [users.at(at), permissions.at(at)]);
    const watching = follower.ask('watchUntilDenied', ends);
    expect(await writer.ask('call', 'deleteTenant', 'AVIS')).toEqual({ revision: revision + 1, changed: true });
    expect(await watching).toEqual(['true,true', 'false,false']);
    await follower.ask('reach', revision + 1);
    expect(await follower.ask('policy')).toEqual({ revision: revision + 1, facts: [] });

    const size = await withDatabase(options.store, async (db) => {
      const { lastId } = await db.collection('cttm_log').findOne({ _id: revision + 1 });
      const parts = await db
        .collection('cttm_parts')
        .find({ _id: new RegExp(`^${lastId}`) })
        .toArray();
      return parts.reduce((sum, { text }) => sum + text.length, 0);
    });
    expect(size).toBeGreaterThan(16 * MB);
  }, 300_000);
});
