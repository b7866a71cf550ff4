import { inOneStep } from '../../base/work';
import { issueScimKey, revokeScimKey, scimKeysOf } from '../../policy/rules/scim-keys';
import { showScimKey, type ShownScimKey } from '../../policy/shown/facts';
import type { Page } from '../../policy/shown/pages';
import type { Preview } from '../../policy/shown/preview';
import { listScimGroups, type ScimGroup } from '../../policy/shown/scim-groups';
import { readSearch, type Search } from '../../policy/shown/search';
import type { Time } from '../name-types';
import type { Committed } from '../../engine/requests';
import { newScimKey, SCIM_KEYS } from '../scim/keys';
import { recentOmissions, type ScimOmission } from '../scim/omitted';
import type { Agent } from './acting';
import type { Issuing } from './changes';

export interface TenantScim<Result> {
  /** Issues a key for the tenant's SCIM client. It works only on the SCIM routes, and is shown only this once. */
  issueScimKey(options?: { label?: string; expiresAt?: Time }): Promise<Issuing<Result, { id: string; key: string }>>;
  /** The users and groups that it has made stay. */
  revokeScimKey(id: string): Promise<Result>;
  /** The SCIM keys, without their secrets. One page holds them all. */
  scimKeys(): Promise<Page<ShownScimKey & { expired: boolean }>>;
  /** The groups that SCIM has made, each with its role. */
  scimGroups(search?: Search): Promise<Page<ScimGroup>>;
  /** What was left out of SCIM's requests in the last 30 days, the newest first. One page holds the 100 that are kept. */
  scimOmissions(): Promise<Page<ScimOmission>>;
}

export function tenantScim(agent: Agent): TenantScim<Committed | Preview> {
  return {
    async issueScimKey(options) {
      const { key, wanted } = newScimKey(options);
      const result = await agent.changeAs('issueScimKey', (context, tenant) =>
        inOneStep(() => issueScimKey(context, tenant, wanted, agent.manner.caller)),
      );
      return 'changed' in result ? { id: wanted.id, key, ...result } : result;
    },
    async revokeScimKey(given) {
      const id = SCIM_KEYS.readId(given);
      return agent.changeAs('revokeScimKey', (context, tenant) => inOneStep(() => revokeScimKey(context, tenant, id)));
    },
    scimKeys: () =>
      agent.read((view, tenant, moment) =>
        inOneStep(() => ({
          items: scimKeysOf(view, tenant).map((key) => ({
            ...showScimKey(key),
            expired: moment.hasPassed(key.expiresAt),
          })),
        })),
      ),
    async scimGroups(options) {
      const search = readSearch(options, 'scimGroups');
      return agent.read((view, tenant) => listScimGroups(view, tenant, search));
    },
    scimOmissions: async () => ({ items: await recentOmissions(agent.engine, await agent.tenantFact()) }),
  };
}
