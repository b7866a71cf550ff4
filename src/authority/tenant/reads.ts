import { CttmError, quote } from '../../base/errors';
import { readChoice, readFlag, readOptions, readText, readTime, readWholeNumber } from '../../base/values';
import { inOneStep } from '../../base/work';
import type { Passed } from '../../policy/decisions/terms';
import { GRANT_KINDS, type TrustType } from '../../policy/facts/facts';
import { type NameKind, readName, readTenantName } from '../../policy/facts/names';
import { existingTenant } from '../../policy/facts/view';
import { readTrustType } from '../../policy/facts/trusts';
import type { AuditFilter } from '../../policy/shown/audit';
import { showCatalogTo, type TenantCatalog } from '../../policy/shown/catalog';
import { explainTo, type Explanation, type Link } from '../../policy/shown/explanation';
import { type ShownEffect, type ShownUser, showUser } from '../../policy/shown/facts';
import { type GrantSearch, type ListedGrant, listGrants, listOutsideMemberships } from '../../policy/shown/grants';
import { type ListedInvitation, listInvitations } from '../../policy/shown/invitations';
import { type ListedKey, listKeys } from '../../policy/shown/keys';
import { listMembers, type Member, type MemberSearch } from '../../policy/shown/members';
import { listHolders, listHoldings, listNames, ownUser, type SiftedPage } from '../../policy/shown/names';
import { type Page, type PageOptions, readPageOptions } from '../../policy/shown/pages';
import { readSearch, type Search } from '../../policy/shown/search';
import { type ListedSharing, listSharings } from '../../policy/shown/sharings';
import type { Hidden } from '../../policy/shown/sight';
import { type ShownTenant, showTenant } from '../../policy/shown/tenants';
import {
  listAnswers,
  type ListedAnswer,
  type ListedTrust,
  listTrusts,
  type TrustSearch,
} from '../../policy/shown/trusts';
import { readPassed } from '../access/access';
import { type AuditPage, auditTrail, effectsAt, type Trail } from '../audit/trail';
import type { GrantedName, PermissionName, Time, UserName } from '../name-types';
import { Pacer } from '../../engine/work/pacer';
import type { Agent } from './acting';
import { GROUPS_OF_PEOPLE, TRUST_FILTERS } from './list-filters';

/** With `of`, the names of that partner which this tenant could use in a grant. `order` puts the best matches first. */
type NameSearch = Search & { of?: string; order?: 'match' };
export type AuditSearch = Omit<Search, 'total'> & Omit<AuditFilter, 'since' | 'until'> & { since?: Time; until?: Time };

/** Each gives only what the tenant is shown. Other tenants' names are replaced by counts. */
export interface TenantReads {
  /** The tenant's name as first written, its settings and its size. */
  describe(): Promise<ShownTenant>;
  /** The users whose home it is. For those who work here from any home, see `members`. */
  users(search?: NameSearch): Promise<Page>;
  roles(search?: NameSearch): Promise<Page>;
  permissions(search?: NameSearch): Promise<Page>;
  /** The catalog, and which of its roles the tenant has kept as its own. */
  catalog(): Promise<TenantCatalog>;
  /** One of its own users, with its label, attributes and suspension. */
  user<U extends string>(user: UserName<U>): Promise<ShownUser>;
  /** The members of its roles, from any home. */
  members(search?: MemberSearch): Promise<Page<Member>>;
  /** The grants that it is party to. */
  grants(filter?: GrantSearch): Promise<Page<ListedGrant>>;
  /** The memberships that other tenants have given its users. */
  outsideMemberships(filter?: Search & { partner?: string; user?: string }): Promise<Page<ListedGrant>>;
  /** The trusts that it has stated, and those stated in it. */
  trusts(filter?: TrustSearch): Promise<Page<ListedTrust>>;
  /** Its answers to others' trusts. With `stated: false`, those that wait for a trust which has been removed. */
  answers(filter?: Search & { stated?: boolean }): Promise<Page<ListedAnswer>>;
  /** The attributes that it shares, and those shared with it, by name. */
  sharedAttributes(search?: Search): Promise<Page<ListedSharing>>;
  keys(filter?: Search & { user?: string }): Promise<Page<ListedKey>>;
  invitations(search?: Search): Promise<Page<ListedInvitation>>;
  /** Who changed what and when, newest first. A page may be short, or empty, and still have a `next`. */
  audit(filter?: AuditSearch): Promise<AuditPage>;
  /** All the effects of one entry of the audit trail. */
  effects(revision: number, page?: PageOptions): Promise<Page<ShownEffect>>;
  /** The user or the permission must be its own. */
  explain<U extends string, P extends string>(
    user: UserName<U>,
    permission: PermissionName<P>,
    passed?: Passed,
  ): Promise<Explanation<Link | Hidden>>;
  /** The users who hold one of its roles or permissions, by any chain. */
  holdersOf<N extends string>(name: GrantedName<N>, search?: Search): Promise<SiftedPage>;
  /** What one of its own users holds, by any chain. */
  rolesOf<U extends string>(user: UserName<U>, search?: Search): Promise<SiftedPage>;
  permissionsOf<U extends string>(user: UserName<U>, search?: Search): Promise<SiftedPage>;
}

const nameOf =
  (...kinds: NameKind[]) =>
  (value: unknown): string =>
    readName(value, kinds);
const userName = nameOf('user');

const byMatch = (value: unknown): 'match' | undefined => readChoice(value, 'order', ['match'] as const);

const GRANT_FILTERS = {
  what: nameOf('role', 'permission'),
  to: nameOf('user', 'role'),
  kind: (value: unknown) => readChoice(value, 'kind', GRANT_KINDS),
  partner: readTenantName,
  issuer: readTenantName,
  via: (value: unknown): TrustType => readTrustType(value),
};

export const AUDIT_FILTERS = {
  actor: userName,
  action: (value: unknown) => readText(value, 'action', 64),
  name: nameOf('user', 'role', 'permission'),
  partner: readTenantName,
  since: (value: unknown) => readTime(value, 'since'),
  until: (value: unknown) => readTime(value, 'until'),
};

/** In the trail, a page goes on after a number. */
function numbered<P extends PageOptions>({ after, ...rest }: P): Omit<P, 'after'> & { after?: number } {
  if (after === undefined || /^\d{1,15}$/.test(after))
    return { ...rest, after: after === undefined ? after : Number(after) };
  throw new CttmError('invalid', `after must be the "next" of the page before, not ${quote(after)}.`);
}

export function tenantReads(agent: Agent): TenantReads {
  const { engine, manner } = agent;

  const names =
    (kind: NameKind) =>
    async (options: unknown): Promise<Page> => {
      const search = readSearch(options, `${kind}s`, { of: readTenantName, order: byMatch });
      return agent.read((view, viewer, moment) => listNames(view, viewer, kind, search, moment));
    };
  const holdings =
    (kind: NameKind) =>
    async (user: string, options: unknown): Promise<SiftedPage> => {
      const search = readSearch(options, `${kind}sOf`);
      return agent.read((view, viewer, moment) => listHoldings(view, viewer, user, kind, search, moment));
    };
  /** The end is fixed with the right to read, so that nothing of a later tenant of the same name is in it. */
  async function inTrail<T>(read: (trail: Trail, pacer: Pacer) => Promise<T>): Promise<T> {
    const trail = await agent.read((view, name, _, head) =>
      inOneStep(() => ({ viewer: existingTenant(view, name), head })),
    );
    const budget = agent.budget();
    return budget.during(() => read(trail, new Pacer(budget)));
  }

  return {
    describe: () => agent.read((view, viewer, moment) => showTenant(view, viewer, manner.caller, moment)),
    users: names('user'),
    roles: names('role'),
    permissions: names('permission'),
    catalog: () => agent.read(showCatalogTo),
    user: (user) => agent.read((view, viewer) => inOneStep(() => showUser(ownUser(view, viewer, user)))),
    async members(options) {
      const search = readSearch(options, 'members', {
        role: nameOf('role'),
        among: (value) => readChoice(value, 'among', GROUPS_OF_PEOPLE),
        order: byMatch,
      });
      return agent.read((view, viewer, moment) => listMembers(view, viewer, search, moment));
    },
    async grants(options) {
      const search = readSearch(options, 'grants', GRANT_FILTERS);
      return agent.read((view, viewer, moment) => listGrants(view, viewer, search, moment));
    },
    async outsideMemberships(options) {
      const { user: to, ...search } = readSearch(options, 'outsideMemberships', {
        partner: readTenantName,
        user: userName,
      });
      return agent.read((view, viewer, moment) => listOutsideMemberships(view, viewer, { ...search, to }, moment));
    },
    async trusts(options) {
      const search = readSearch(options, 'trusts', {
        partner: readTenantName,
        state: (value) => readChoice(value, 'state', TRUST_FILTERS),
        order: (value) => readChoice(value, 'order', ['waiting'] as const),
      });
      return agent.read((view, viewer, moment) => listTrusts(view, viewer, search, moment));
    },
    async answers(options) {
      const search = readSearch(options, 'answers', { stated: (value) => readFlag(value, 'stated') });
      return agent.read((view, viewer) => listAnswers(view, viewer, search));
    },
    async sharedAttributes(options) {
      const search = readSearch(options, 'sharedAttributes');
      return agent.read((view, viewer) => listSharings(view, viewer, search));
    },
    async keys(options) {
      const search = readSearch(options, 'keys', { user: userName });
      return agent.read((view, viewer, moment) => listKeys(view, viewer, search, moment));
    },
    async invitations(options) {
      const search = readSearch(options, 'invitations');
      return agent.read((view, viewer, moment) => listInvitations(view, viewer, search, moment));
    },
    async audit(options) {
      const query = numbered(readSearch(options, 'audit', AUDIT_FILTERS));
      if (query.total) throw new CttmError('invalid', 'The audit trail is not counted. Leave total out.');
      return inTrail((trail, pacer) => auditTrail(engine.store, trail, query, pacer));
    },
    async effects(given, options) {
      const [revision, paging] = [
        readWholeNumber(given ?? null, 'The revision', 1) as number,
        numbered(readPageOptions(options)),
      ];
      return inTrail((trail, pacer) => effectsAt(engine.store, trail, revision, paging, pacer));
    },
    async explain(user, permission, options) {
      const asked = [userName(user), readName(permission, ['permission'])] as const;
      const passed = readPassed(readOptions(options, ['resource', 'context'], 'explain'));
      return agent.read((view, viewer, moment) => explainTo(view, viewer, ...asked, moment, passed));
    },
    async holdersOf(given, options) {
      const [name, search] = [readName(given, ['role', 'permission']), readSearch(options, 'holdersOf')];
      return agent.read((view, viewer, moment) => listHolders(view, viewer, name, search, moment));
    },
    rolesOf: holdings('role'),
    permissionsOf: holdings('permission'),
  };
}
