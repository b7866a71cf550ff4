import { create, grant } from '../support/changes';
import { engineOf } from '../support/engine';
import { open } from '../support/example';

const numbered = (length: number, name: (at: string) => string) =>
  Array.from({ length }, (_, at) => name(String(at).padStart(5, '0')));

/** The steps of a removal's searches and rules. A rule that is given up as long and run again counts once, since the clock decides that. */
async function stepsOf({ authority, remove }) {
  const engine = engineOf(authority);
  const [read, commit] = [engine.read.bind(engine), engine.commit.bind(engine)];
  const finished = new Map<object, number>();
  function counted(work) {
    const call = {};
    return function* (...args) {
      const running = work(...args);
      for (let steps = 1; ; steps++) {
        const { done, value } = running.next();
        if (done) {
          finished.set(call, steps);
          return value;
        }
        yield;
      }
    };
  }
  jest.spyOn(engine, 'read').mockImplementation((work, budget) => read(counted(work), budget));
  jest.spyOn(engine, 'commit').mockImplementation((request) => commit({ ...request, plan: counted(request.plan) }));
  const { grants } = await remove();
  const steps = [...finished.values()].reduce((sum, each) => sum + each);
  expect(steps).toBeGreaterThan(grants);
  return steps;
}

test('removeExpiredGrants takes steps in proportion to what it removes, and spares a grant that is renewed meanwhile', async () => {
  async function withExpired(grants: number) {
    let now = 0;
    const authority = await open({ now: () => now });
    const tenant = await authority.createTenant('t');
    const [users, roles] = [numbered(grants / 10, (at) => `u${at}@t`), numbered(10, (at) => `r${at}#t`)];
    const expiring = (user: string) => roles.map((role) => ({ ...grant(role, user), expiresAt: new Date(1) }));
    await tenant.apply([...create(...users, ...roles), ...users.flatMap(expiring)]);
    now = 3;
    return { authority, tenant, remove: () => authority.removeExpiredGrants({ before: new Date(2) }) };
  }
  const [small, large] = [await withExpired(10_000), await withExpired(40_000)];
  expect((await stepsOf(large)) / (await stepsOf(small))).toBeLessThan(4.2);

  const { authority, tenant, remove } = await withExpired(10);
  const engine = engineOf(authority);
  const commit = engine.commit.bind(engine);
  jest.spyOn(engine, 'commit').mockImplementationOnce(async (request) => {
    await tenant.grant('r00001#t', { to: 'u00000@t', expiresAt: new Date(100) });
    return commit(request);
  });
  expect(await remove()).toMatchObject({ grants: 9 });
  expect((await authority.rolesOf('u00000@t')).items).toContain('r00001#t');
});
