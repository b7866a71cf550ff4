import { create, grant } from '../support/changes';
import { engineOf } from '../support/engine';
import { open } from '../support/example';
import { stepsOf } from '../support/steps';

const numbered = (length: number, name: (at: string) => string) =>
  Array.from({ length }, (_, at) => name(String(at).padStart(5, '0')));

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
  expect((await stepsOf(large.remove)) / (await stepsOf(small.remove))).toBeLessThan(4.2);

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
