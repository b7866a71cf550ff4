import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { ADMIN_ROUTES, OPERATIONS } from '../../src/authority/admin/routes';
import { openExample } from '../support/example';

const operations = Object.entries(OPERATIONS);

test('a file of operations exports nothing else, and each fits a method', () => {
  for (const [name, { run, args, input }] of operations) {
    expect([name, typeof run, args.length <= 2]).toEqual([name, 'function', true]);
    expect(Object.keys(input)).toEqual(expect.arrayContaining([...args]));
  }
});

test('each route has its own id and address, and takes what its path names', () => {
  expect(new Set(ADMIN_ROUTES.map(({ id }) => id)).size).toBe(ADMIN_ROUTES.length);
  expect(new Set(ADMIN_ROUTES.map(({ method, path }) => method + path)).size).toBe(ADMIN_ROUTES.length);
  for (const { id, path, takes, needs } of ADMIN_ROUTES) {
    const named = path.match(/(?<=:)\w+/g) ?? [];
    expect([id, named.filter((name) => !(name in takes))]).toEqual([id, needs.startsWith('tenant.') ? ['tenant'] : []]);
  }
});

test('a handle has each operation as its own method, which needs no "this"', async () => {
  const { authority } = await openExample();
  const handle = { ...authority.tenant('AVIS') };
  const ofTenant = operations.filter(([, { needs }]) => needs.startsWith('tenant.')).map(([name]) => name);
  expect(Object.keys(handle).sort()).toEqual(['name', ...ofTenant].sort());
  const { create, users } = handle;
  await Promise.all(['dave@AVIS'].map(create));
  expect((await users()).items).toContain('dave@AVIS');
});

test('zod is not loaded to open an authority and make a change', () => {
  const program = `
    require('cttm').openAuthority().then(async (authority) => {
      await (await authority.createTenant('AVIS')).apply([{ op: 'create', name: 'ann@AVIS' }]);
      await authority.close();
      console.log(String(Object.keys(require.cache).filter((path) => /[\\\\/]zod[\\\\/]/.test(path)).length));
    });`;
  const loaded = execFileSync(process.execPath, ['-e', program], { cwd: join(__dirname, '../..') });
  expect(String(loaded).trim()).toBe('0');
});
