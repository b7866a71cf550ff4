import { label, maybe, time } from '../../base/inputs';
import { described, flag, object, optional, text, time as shownTime } from '../../base/shapes';
import { defined } from '../../base/values';
import { inOneStep } from '../../base/work';
import * as rules from '../../policy/rules/scim-keys';
import { shownScimKey, showScimKey } from '../../policy/kinds/scim-keys';
import { page } from '../../policy/shown/pages';
import { listScimGroups, scimGroup, type ScimGroup } from '../../policy/shown/scim-groups';
import { change, operation, read } from '../operations/declare';
import { idOf, searching } from '../operations/fields';
import { issued, withSecret } from '../operations/outputs';
import { route } from '../operations/routes';
import { SCIM_KEYS } from './keys';
import { recentOmissions } from './omitted';
import { scimUrlOf } from './options';

// No route is under /tenants/:tenant/scim, which is the SCIM router's.

const keyPage = page(object({ ...shownScimKey.fields, expired: flag }));

/** The SCIM keys, without their secrets. One page holds them all. */
export const scimKeys = read({
  summary: "The tenant's SCIM keys, without their secrets",
  input: {},
  output: keyPage,
  routes: {
    listScimKeys: route({
      at: 'GET /tenants/:tenant/scim-keys',
      summary: "The tenant's SCIM keys, without their secrets, and the URL to enter at the provider",
      takes: {},
      output: object({
        ...keyPage.fields,
        url: optional(text, 'Absent unless this process has a SCIM router with a baseUrl.'),
      }),
      call: async (_, { acting, run, tenant }) => ({
        ...(await run<object>({})),
        url: scimUrlOf(acting.engine, tenant),
      }),
    }),
  },
  read: (view, tenant, _, moment) =>
    inOneStep(() => ({
      items: rules
        .scimKeysOf(view, tenant)
        .map((key) => ({ ...showScimKey(key), expired: moment.hasPassed(key.expiresAt) })),
    })),
});

/** Issues a key for the tenant's SCIM client. It works only on the SCIM routes, and is shown only this once. */
export const issueScimKey = operation({
  summary: "Issue a key for the tenant's SCIM client. It is shown only this once",
  input: { expiresAt: maybe(time), label: maybe(label) },
  needs: 'tenant.manage',
  output: issued({ id: text, key: text }),
  routes: { issueScimKey: { at: 'POST /tenants/:tenant/scim-keys', creates: true } },
  async run({ label, expiresAt }, acting, name) {
    const { id, secret, hash } = SCIM_KEYS.make();
    const result = await acting.follow(name, rules.issueScimKey, defined({ id, hash, label, expiresAt }));
    return withSecret(result, { id, key: secret });
  },
});

/** The users and groups that it has made stay. */
export const revokeScimKey = change({
  summary: 'Revoke a SCIM key. The users and groups that it has made stay',
  input: { id: idOf(SCIM_KEYS) },
  args: ['id'],
  routes: { revokeScimKey: 'DELETE /tenants/:tenant/scim-keys/:id' },
  rule: (context, tenant, { id }) => rules.revokeScimKey(context, tenant, id),
});

/** The groups that SCIM has made, each with its role. */
export const scimGroups = read({
  summary: 'The groups that SCIM has made, each with its role',
  input: searching,
  output: page<ScimGroup>(scimGroup),
  routes: { listScimGroups: 'GET /tenants/:tenant/scim-groups' },
  read: listScimGroups,
});

/** What was left out of SCIM's requests in the last 30 days, the newest first. One page holds the 100 that are kept. */
export const scimOmissions = operation({
  summary: "What was left out of SCIM's requests lately, the newest first",
  input: {},
  needs: 'tenant.read',
  output: page(
    object({ at: shownTime, name: described(text, "The user, or the group's role."), what: text, reason: text }),
  ),
  routes: { listScimOmissions: 'GET /tenants/:tenant/scim-omissions' },
  run: async (_, acting) => ({ items: await recentOmissions(acting.engine, await acting.tenantFact()) }),
});
