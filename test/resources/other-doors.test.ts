import { roleOn } from 'cttm';
import { finish } from '../../src/base/work';
import { callerHolds } from '../../src/policy/decisions/callers';
import { withAnyResource } from '../../src/policy/decisions/terms';
import { catalogRolesAt } from '../../src/policy/decisions/tokens';
import type { Context } from '../../src/policy/rules/context';
import { admit } from '../../src/policy/rules/sign-in';
import { commitAsOperator, engineOf } from '../support/engine';
import { open, refusal } from '../support/example';
import { folderOfFormat } from '../support/released-stores';
import { CATALOG, docIn, ON_12, openBuilder, viewerOf } from './support';

test('a sign-in rule gives and takes a role on a resource, and goes with that', async () => {
  const { authority, acme, reads } = await openBuilder();
  const oidc = { issuer: 'https://id.acme.example', clientId: 'cttm' };
  await acme.configureSso({ oidc, roleRules: [{ attribute: 'groups', equals: 'site', role: ON_12 }] });
  const settings = () => engineOf(authority).view.find({ kind: 'sso', tenant: 'acme' })!;
  function signIn(...roles: string[]) {
    const claim = { subject: 'bob', isExact: false, names: ['bob'], earlierNames: [], externalIds: [] };
    const person = { ...claim, stable: { provider: 'p', ids: [] }, attributes: new Map(), roles: new Set(roles) };
    const plan = (context: Context) => admit(context, settings(), { name: 'bob@acme', state: 'unbound' }, person);
    return commitAsOperator(authority, { action: 'signIn', tenant: 'acme', plan });
  }
  await signIn(ON_12);
  expect([await reads('bob@acme', docIn(12)), await reads('bob@acme', docIn(13))]).toEqual([true, false]);
  await signIn();
  expect(await reads('bob@acme', docIn(12))).toBe(false);
  await acme.removeResource('project', 12);
  expect(settings().roleRules).toEqual([]);
});

test("a role on a resource is not among a token's roles", async () => {
  const { authority, acme } = await openBuilder();
  await acme.grant(ON_12, { to: 'bob@acme' });
  await acme.grant('approver#acme', { to: 'bob@acme' });
  const engine = engineOf(authority);
  const listed = ['viewer', 'approver', 'viewer@project:12'];
  expect(finish(catalogRolesAt(engine.view, { user: 'bob@acme' }, 'acme', listed, engine.moment()))).toEqual([
    'approver',
  ]);
});

test('a user may hold a permission for some resource only by a grant that could give it', async () => {
  const { authority, acme } = await openBuilder();
  const engine = engineOf(authority);
  const mayHold = (permission: string) =>
    finish(callerHolds(engine.view, { user: 'bob@acme' }, permission, engine.moment(), {}, withAnyResource));
  await acme.grant(roleOn('viewer#acme', 'invoice', 1), { to: 'bob@acme' });
  expect(mayHold('doc.read%acme')).toBe(false);
  await acme.grant(roleOn('viewer#acme', 'folder', 1), { to: 'bob@acme' });
  // These come first in the user's list, and give nothing.
  for (let id = 0; id < 20; id++) await acme.grant(viewerOf(id), { to: 'bob@acme', when: 'user.name == "eve@acme"' });
  const permissions = ['doc.read%acme', 'doc.edit%acme', 'project.read%acme', 'billing%acme', 'doc.read%sparks'];
  expect(permissions.filter(mayHold)).toEqual(['doc.read%acme']);
});

test('a role that the catalog adopts is lost on every resource to a trust with no scope', async () => {
  const { authority, acme, sparks, reads } = await openBuilder();
  await acme.create('owner#acme');
  await acme.grant('viewer#acme', { to: 'owner#acme' });
  await acme.trust('sparks', 'gamma');
  await sparks.grant(roleOn('owner#acme', 'project', 12), { to: 'crew#sparks' });
  expect(await reads('sam@sparks', docIn(12))).toBe(true);
  await authority.defineCatalog({ roles: { owner: {} } }, { adopt: true });
  expect(await reads('sam@sparks', docIn(12))).toBe(false);
});

test("types and a permission's own condition need format 3", async () => {
  const authority = await open({ store: folderOfFormat(2) });
  const version = 1_000;
  const conditioned = { version, permissions: [{ name: 'approve', when: 'context.ok' }] };
  for (const catalog of [conditioned, { version, resources: { project: {} } }]) {
    await expect(authority.defineCatalog(catalog)).rejects.toMatchObject(refusal('conflict', 'format 2'));
  }
  await authority.upgrade();
  expect(
    await authority.defineCatalog({ version, resources: { folder: CATALOG.resources.folder, project: {} } }),
  ).toMatchObject({ changed: true });
});
