import { label, maybe, time } from '../../base/inputs';
import { LIMITS } from '../../base/limits';
import { text } from '../../base/shapes';
import * as rules from '../../policy/rules/keys';
import { listedKey, listKeys } from '../../policy/shown/keys';
import { page } from '../../policy/shown/pages';
import { change, operation, read } from '../operations/declare';
import { idOf, roleName, searching, someNames, userName } from '../operations/fields';
import { issued, withSecret } from '../operations/outputs';
import { KEYS } from './keys';

export const keys = read({
  summary: "The keys of the tenant's users, without their secrets",
  input: { ...searching, user: maybe(userName) },
  output: page(listedKey),
  routes: { listKeys: 'GET /tenants/:tenant/keys' },
  read: listKeys,
});

/** Issues a key for one of this tenant's users. The key is shown only this once. */
export const issueKey = operation({
  summary: "Issue a key for one of the tenant's users. It is shown only this once",
  input: {
    user: userName,
    expiresAt: maybe(time),
    /** The key then carries only what its user holds through one of these roles. */
    roles: someNames(roleName, LIMITS.activeRoles),
    /** A note for people, such as what the key is for. */
    label: maybe(label),
  },
  args: ['user'],
  needs: 'tenant.manage',
  output: issued({ id: text, key: text }),
  routes: { issueKey: { at: 'POST /tenants/:tenant/keys', creates: true } },
  async run({ user, label, roles, expiresAt }, acting, name) {
    const { id, secret, hash } = KEYS.make();
    const result = await acting.follow(name, rules.issueKey, { id, user, hash, label, roles, expiresAt });
    return withSecret(result, { id, key: secret });
  },
});

export const revokeKey = change({
  summary: 'Revoke a key',
  input: { id: idOf(KEYS) },
  args: ['id'],
  routes: { revokeKey: 'DELETE /tenants/:tenant/keys/:id' },
  rule: (context, tenant, { id }) => rules.revokeKey(context, tenant, id),
});
