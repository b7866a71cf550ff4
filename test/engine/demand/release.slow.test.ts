import { create, grant } from '../../support/changes';
import { engineOf } from '../../support/engine';
import { LITTLE_ROOM, open } from '../../support/example';
import { isSettled, MONGO, useMongo } from '../../support/mongo';
import { describeWith } from '../../support/programs';
import { eventually, scratchFolder } from '../../support/scratch';
import { noteLoads, numbered } from './support';

const LONG = 'p.('.repeat(80);
const catalogWith = (...added: object[] | string[]) => ({
  permissions: ['read', 'write', LONG],
  roles: { viewer: { permissions: ['read', ...added] }, editor: {} },
});

function releaseSuite(newStore: () => string, settled: (store: string) => Promise<unknown>) {
  /** Of 20 tenants, t1 has given viewers `write` by itself, and t2 has given it to editors. */
  async function setUp() {
    const store = newStore();
    const whole = await open({ store });
    await whole.defineCatalog(catalogWith());
    await Promise.all(numbered('t', 20).map((name) => whole.createTenant(name)));
    await whole.tenant('t1').apply([...create('ann@t1'), grant('viewer#t1', 'ann@t1'), grant('write%t1', 'viewer#t1')]);
    await whole.tenant('t2').grant('write%t2', { to: 'editor#t2' });
    await settled(store);
    const authority = await open({ store, onDemand: LITTLE_ROOM });
    const reads = noteLoads(authority);
    const loaded = () => [...new Set(reads.flat().filter((name) => /^\w/.test(name)))].sort();
    return { store, whole, authority, loaded };
  }
  const deletedIn = ({ changes }) => changes.flatMap(({ before, after }) => (after ? [] : [before.to])).sort();

  test.each([false, true])('loads only the tenant that has a copy of the new grant; dry run: %s', async (dryRun) => {
    const { authority, loaded } = await setUp();
    expect(deletedIn(await authority.defineCatalog(catalogWith('write'), { dryRun }))).toEqual(['viewer#t1']);
    expect(loaded()).toEqual(['t1']);
  });

  test('finds copies in another spelling, under a long name, and in the last entries of the log', async () => {
    const { store, whole, authority, loaded } = await setUp();
    const name = `T${'x'.repeat(60)}`;
    const [role, permission] = ['r'.repeat(250), 'q'.repeat(250)];
    const own = [`${role.toUpperCase()}#${name}`, `${permission.toUpperCase()}%${name}`] as const;
    await (await whole.createTenant(name)).apply([...create(...own), grant(own[1], own[0])]);
    await whole.defineCatalog({ roles: { [role]: {} } }, { adopt: true });
    await settled(store);
    await whole.tenant('t3').grant(`${LONG}%t3`, { to: 'viewer#t3' });
    const applied = await authority.defineCatalog({
      permissions: [permission, LONG],
      roles: { [role]: { permissions: [permission] }, viewer: { permissions: [LONG] } },
    });
    expect(deletedIn(applied)).toEqual([own[0], 'viewer#t3']);
    expect(loaded()).toEqual(['t3', name.toLowerCase()]);
  });

  test('finds a copy that is made just before it, in its own group or by a rival', async () => {
    const { whole, authority } = await setUp();
    const { store } = engineOf(authority);
    const append = store.append.bind(store);
    jest.spyOn(store, 'append').mockImplementationOnce(async (entries) => {
      await whole.tenant('t4').grant('write%t4', { to: 'viewer#t4' });
      return append(entries);
    });
    const [, applied] = await Promise.all([
      authority.tenant('t5').grant('write%t5', { to: 'viewer#t5' }),
      authority.defineCatalog(catalogWith('write')),
    ]);
    expect(deletedIn(applied)).toEqual(['viewer#t1', 'viewer#t4', 'viewer#t5']);
  });

  test('leaves no copy that would defeat a condition', async () => {
    const { authority } = await setUp();
    await authority.defineCatalog(catalogWith({ name: 'write', when: 'resource.open == true' }));
    expect(await authority.check('ann@t1', 'write%t1')).toBe(false);
    expect(await authority.check('ann@t1', 'write%t1', { resource: { open: true } })).toBe(true);
  });
}

describe('a release with onDemand, in a folder', () => releaseSuite(scratchFolder, async () => undefined));

describeWith([MONGO], 'a release with onDemand, on MongoDB', () => {
  const server = useMongo();
  releaseSuite(
    () => server.freshUrl(),
    (store) => eventually(async () => expect(await isSettled(store)).toBe(true)),
  );
});
