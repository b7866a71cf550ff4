import type { SsoOptions } from '../federation/options';
import { readChange, readChanges } from '../policy/rules/changes';
import type { TrustType } from '../policy/facts/facts';
import { LIMITS } from '../base/limits';
import { readTenantName } from '../policy/facts/names';
import { makeChange, makeChanges } from '../policy/rules/batch';
import type { Preview } from '../policy/shown/preview';
import { readFlag, readList, readOptions, readWholeNumber } from '../base/values';
import { finish } from '../base/work';
import type { Engine } from './engine';
import { keyIssue, keyRevocation } from './keys';
import type { AnyName, GrantedName, HolderName, RoleName, Time, UserName } from './name-types';
import { AS_OPERATOR, type ChangeRequest } from './requests';
import { domainsChange, ssoChange, ssoRemoval, unbinding } from './sso/settings';

/** A change is durable once it has resolved to this. */
export interface Committed {
  revision: number;
}

export interface TrustOptions<S extends string = string> {
  /** The trustor's own names that the trust covers. Without it, all; empty, none. */
  scope?: readonly AnyName<S>[];
  expiresAt?: Time;
  suspended?: boolean;
}

/** One change of a batch. Each does what the method of the same name does. */
export type Change =
  | { op: 'create' | 'remove'; name: string }
  | { op: 'grant'; what: string; to: string; expiresAt?: Time }
  | { op: 'revoke'; what: string; from: string }
  | ({ op: 'trust'; trustee: string; type: TrustType } & TrustOptions)
  | { op: 'untrust'; trustee: string; type: TrustType }
  | { op: 'accept' | 'decline'; trustor: string; type: TrustType }
  | { op: 'configure'; requireConsent?: boolean };

export interface ApplyOptions {
  /** Refuse with `conflict` unless the batch does just what it would have done at this revision. */
  ifRevision?: number;
  /** Change nothing, and tell what would happen. */
  dryRun?: boolean;
}

export interface KeyOptions<R extends string = string> {
  expiresAt?: Time;
  /** The key then carries only what its user holds through one of these roles. */
  roles?: readonly RoleName<R>[];
  /** A note for people, such as what the key is for. */
  label?: string;
}

/** Acts as one tenant. Every refusal is a rejection with a `CttmError`, and changes nothing. */
export interface Tenant {
  readonly name: string;
  /** Creates a user, role or permission of this tenant, by its full name. */
  create<N extends string>(name: AnyName<N>): Promise<Committed>;
  /** Removes a name and all of its grants. */
  remove<N extends string>(name: AnyName<N>): Promise<Committed>;
  /** @example await utsa.grant('customer#AVIS', { to: 'student#UTSA' }); */
  grant<W extends string, T extends string>(
    what: GrantedName<W>,
    options: { to: HolderName<T>; expiresAt?: Time },
  ): Promise<Committed>;
  /** Revokes a grant that this tenant issued. One that the other tenant issued stays. */
  revoke<W extends string, T extends string>(
    what: GrantedName<W>,
    options: { from: HolderName<T> },
  ): Promise<Committed>;
  /** States a trust, or replaces its scope, expiry and suspension. */
  trust<S extends string>(trustee: string, type: TrustType, options?: TrustOptions<S>): Promise<Committed>;
  /** Removes a trust, and every grant that rests on it. */
  untrust(trustee: string, type: TrustType): Promise<Committed>;
  accept(trustor: string, type: TrustType): Promise<Committed>;
  /** Declines a trust, and deletes every grant that rests on it. */
  decline(trustor: string, type: TrustType): Promise<Committed>;
  configure(settings: { requireConsent?: boolean }): Promise<Committed>;
  /** Makes several changes in order, all or none. */
  apply(changes: readonly Change[], options: ApplyOptions & { dryRun: true }): Promise<Preview>;
  apply(changes: readonly Change[], options?: ApplyOptions): Promise<Committed>;
  /** Issues a key for one of this tenant's users. The key is shown only this once. */
  issueKey<U extends string, R extends string>(
    user: UserName<U>,
    options?: KeyOptions<R>,
  ): Promise<Committed & { id: string; key: string }>;
  revokeKey(id: string): Promise<Committed>;
  /**
   * Sets the tenant's identity provider and role rules, in place of any before. `warnings` says what may go wrong.
   * @example await utsa.configureSso({ saml: { metadata: await readFile('idp.xml') } });
   */
  configureSso(options: SsoOptions): Promise<Committed & { warnings: string[] }>;
  /** Stops new sign-ins. Users, memberships and sessions stay. */
  removeSso(): Promise<Committed>;
  /** Frees a user from the person at the provider. Whoever next signs in under its name gets it, with all that it holds. */
  unbindUser<U extends string>(user: UserName<U>): Promise<Committed>;
  /** Sets the e-mail domains that lead to this tenant at the sign-in prompt. Only the operator may. */
  confirmDomains(domains: readonly string[]): Promise<Committed>;
}

export function tenantHandle(engine: Engine, tenant: string): Tenant {
  const request = (action: string, plan: ChangeRequest['plan']): ChangeRequest & { tenant: string } => ({
    ...AS_OPERATOR,
    action,
    tenant: readTenantName(tenant),
    plan,
  });

  async function change(
    fields: { op: string } & Record<string, unknown>,
    options?: unknown,
    known: string[] = [],
  ): Promise<Committed> {
    const given = readOptions(options, known, fields.op);
    const checked = readChange({ ...Object.fromEntries(known.map((key) => [key, given[key]])), ...fields });
    return engine.commit(request(checked.op, (context) => makeChange(context, tenant, checked)));
  }

  async function apply(changes: readonly Change[], options?: ApplyOptions): Promise<Committed> {
    const given = readOptions(options, ['ifRevision', 'dryRun'], 'apply');
    const [ifRevision, dryRun] = [readWholeNumber(given.ifRevision, 'ifRevision'), readFlag(given.dryRun, 'dryRun')];
    // A long batch is checked in slices when its turn comes, so that it keeps its place in the queue.
    const written = readList(changes, 'changes', LIMITS.changesInBatch);
    let checked = written.length > 1_000 ? undefined : finish(readChanges(written));
    const batch = {
      ...request('apply', function* (context) {
        yield* makeChanges(context, tenant, (checked ??= yield* readChanges(written)));
      }),
      ifRevision,
    };
    return dryRun ? engine.preview(batch) : engine.commit(batch);
  }

  return {
    name: tenant,
    create: (name) => change({ op: 'create', name }),
    remove: (name) => change({ op: 'remove', name }),
    grant: (what, options) => change({ op: 'grant', what }, options, ['to', 'expiresAt']),
    revoke: (what, options) => change({ op: 'revoke', what }, options, ['from']),
    trust: (trustee, type, options) =>
      change({ op: 'trust', trustee, type }, options, ['scope', 'expiresAt', 'suspended']),
    untrust: (trustee, type) => change({ op: 'untrust', trustee, type }),
    accept: (trustor, type) => change({ op: 'accept', trustor, type }),
    decline: (trustor, type) => change({ op: 'decline', trustor, type }),
    configure: (settings) => change({ op: 'configure' }, settings, ['requireConsent']),
    apply: apply as Tenant['apply'],
    async issueKey(user, options) {
      const { id, key, request: issue } = keyIssue(AS_OPERATOR, readTenantName(tenant), user, options);
      return { id, key, ...(await engine.commit(issue)) };
    },
    revokeKey: async (id) => engine.commit(keyRevocation(AS_OPERATOR, readTenantName(tenant), id)),
    async configureSso(options) {
      const { request: configure, warnings } = await ssoChange(engine, AS_OPERATOR, readTenantName(tenant), options);
      return { ...(await engine.commit(configure)), warnings: warnings() };
    },
    removeSso: async () => engine.commit(ssoRemoval(AS_OPERATOR, readTenantName(tenant))),
    unbindUser: async (user) => engine.commit(unbinding(AS_OPERATOR, readTenantName(tenant), user)),
    confirmDomains: async (domains) => engine.commit(domainsChange(AS_OPERATOR, readTenantName(tenant), domains)),
  };
}
