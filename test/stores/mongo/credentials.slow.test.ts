import { inspect } from 'node:util';
import { openAuthority } from 'cttm';
import { mongod } from '../../../bench/servers/mongod';
import { ServerProcess } from '../../../bench/servers/process';
import { engineOf } from '../../support/engine';
import { open, openExample, refusal } from '../../support/example';
import { INSTALL_MS, MONGOD, withDatabase } from '../../support/mongo';
import { describeWith } from '../../support/programs';

describeWith([MONGOD], 'a MongoDB that asks for a password', () => {
  const server = new ServerProcess(() => mongod('--auth'));
  const urlOf = (user: string, database = 'app') =>
    `mongodb://${user && `${user}@`}127.0.0.1:${server.port}/${database}`;
  const asRoot = (command) => withDatabase(`${urlOf('root:root')}?authSource=admin`, (db) => db.command(command));

  beforeAll(async () => {
    await server.start();
    await withDatabase(urlOf('', 'admin'), (db) => db.command({ createUser: 'root', pwd: 'root', roles: ['root'] }));
    await asRoot({ createUser: 'app', pwd: 'right', roles: ['readWrite'] });
  }, INSTALL_MS);
  afterAll(() => server.remove());

  test.each([
    ['app:hunter2', 'user name or the password'],
    ['', 'readWrite role'],
  ])('refuses "%s", and the error says why', async (user, message) => {
    const error = await openAuthority({ store: urlOf(user) }).catch((error) => error);
    expect(error).toMatchObject(refusal('unavailable', message));
    expect(inspect(error, { depth: 20 })).not.toContain('hunter2');
  });

  test('needs only readWrite, and each call says so once that is taken away', async () => {
    const store = urlOf('app:right');
    const [{ avis }, strict] = [await openExample({ store }), await open({ store, maxStalenessMs: 0 })];
    const unauthorized = refusal('unavailable', 'readWrite role');
    await asRoot({ updateUser: 'app', roles: ['read'] });
    await expect(avis.create('never#AVIS')).rejects.toMatchObject(refusal('unavailable', /not made.*readWrite role/));
    await expect(avis.create('customer#AVIS')).rejects.toMatchObject(unauthorized);
    await asRoot({ updateUser: 'app', roles: [] });
    await expect(strict.check('bob@UTSA', 'library%UTSA')).rejects.toMatchObject(unauthorized);
    await expect(engineOf(strict).records.get('a')).rejects.toMatchObject(unauthorized);
  });
});
