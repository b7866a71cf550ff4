import assert from 'node:assert/strict';
import { test } from 'node:test';
import { openAuthority } from 'cttm';
import { statePolicy } from './policy';

test('an editor deletes only her own projects', async (t) => {
  const authority = await openAuthority();
  t.after(() => authority.close());
  await statePolicy(authority);
  await authority.tenant('accounts').create('carol@accounts');
  const acme = await authority.createTenant('acme');
  await acme.grant('editor#acme', { to: 'carol@accounts' });

  const carol = await authority.accessOf('carol@accounts');
  assert.equal(carol.has('delete%acme', { resource: { tenant: 'acme', owner: 'carol@accounts' } }), true);
  assert.equal(carol.has('delete%acme', { resource: { tenant: 'acme', owner: 'ann@accounts' } }), false);
});
