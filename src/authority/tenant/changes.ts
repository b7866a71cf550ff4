import { LIMITS } from '../../base/limits';
import { defined, readFlag, readList, readOptions, readTime, readWholeNumber } from '../../base/values';
import { finishWithin, inOneStep } from '../../base/work';
import type { AttributeValue } from '../../policy/conditions';
import type { TrustType } from '../../policy/facts/facts';
import { readName } from '../../policy/facts/names';
import { makeChange, makeChanges } from '../../policy/rules/batch';
import { type Change as Checked, fieldsOf, readChange, readChanges } from '../../policy/rules/changes';
import { invite, revokeInvitation } from '../../policy/rules/invitations';
import { issueKey, revokeKey } from '../../policy/rules/keys';
import { deleteTenant } from '../../policy/rules/tenants';
import type { Preview } from '../../policy/shown/preview';
import { INVITATIONS } from '../invitations/invitations';
import { KEYS, newKey } from '../keys/keys';
import type { AnyName, GrantedName, HolderName, RoleName, Time, UserName } from '../name-types';
import type { Committed } from '../../engine/requests';
import { Agent } from './acting';

export interface TrustOptions<S extends string = string> {
  /** The trustor's own names that the trust covers. Without it, all; empty, none. */
  scope?: readonly AnyName<S>[];
  expiresAt?: Time;
  suspended?: boolean;
  /** A condition in CEL. Left out, the trust keeps the one that it has; `'true'` lifts it. */
  when?: string;
}

export interface TrustUpdate extends Pick<TrustOptions, 'suspended' | 'when'> {
  /** `null` lifts it. */
  expiresAt?: Time | null;
  addToScope?: readonly string[];
  removeFromScope?: readonly string[];
  /** Replaces it whole. With `null` the trust covers all. */
  scope?: readonly string[] | null;
}

export interface UserUpdate {
  /** For people to read. `null` removes it. */
  label?: string | null;
  /** Replaces them all. */
  attributes?: Readonly<Record<string, AttributeValue | readonly string[]>>;
  /** A suspended user holds nothing, and its sessions end. Its grants stay. */
  suspended?: boolean;
}

/** One change of a batch. Each does what the method of the same name does. */
export type Change =
  | { op: 'create' | 'remove'; name: string }
  | { op: 'grant'; what: string; to: string; expiresAt?: Time; when?: string }
  | { op: 'revoke'; what: string; from: string }
  | ({ op: 'trust'; trustee: string; type: TrustType } & TrustOptions)
  | ({ op: 'updateTrust'; trustee: string; type: TrustType } & TrustUpdate)
  | { op: 'untrust'; trustee: string; type: TrustType }
  | { op: 'accept' | 'decline'; trustor: string; type: TrustType }
  | { op: 'configure'; requireConsent?: boolean; redirectUris?: readonly string[] }
  | ({ op: 'updateUser'; user: string } & UserUpdate)
  | { op: 'shareAttributes'; partner: string; names: readonly string[] }
  | { op: 'endMemberships'; partner: string; user?: string; role?: string };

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

/** A preview has no secret. */
export type Issuing<Result, Secret> = Result extends Committed ? Result & Secret : Result;

/** Every refusal is a rejection with a `CttmError`, and changes nothing. */
export interface TenantChanges<Result> {
  /** Creates a user, role or permission of this tenant, by its full name. */
  create<N extends string>(name: AnyName<N>): Promise<Result>;
  /** Removes a name and all of its grants. */
  remove<N extends string>(name: AnyName<N>): Promise<Result>;
  /**
   * Granting again replaces the expiry. It keeps the condition unless `when` is given, and `'true'` lifts it.
   * @example await utsa.grant('customer#AVIS', { to: 'student#UTSA' });
   */
  grant<W extends string, T extends string>(
    what: GrantedName<W>,
    options: { to: HolderName<T>; expiresAt?: Time; when?: string },
  ): Promise<Result>;
  /** Revokes a grant that this tenant issued. `changed` tells whether there was one. */
  revoke<W extends string, T extends string>(what: GrantedName<W>, options: { from: HolderName<T> }): Promise<Result>;
  /** States a trust, or replaces its scope, expiry and suspension, all three. To edit one, use `updateTrust`. */
  trust<S extends string>(trustee: string, type: TrustType, options?: TrustOptions<S>): Promise<Result>;
  /** Changes only what is named. */
  updateTrust(trustee: string, type: TrustType, update: TrustUpdate): Promise<Result>;
  /** Removes a trust, and every grant that rests on it. */
  untrust(trustee: string, type: TrustType): Promise<Result>;
  accept(trustor: string, type: TrustType): Promise<Result>;
  /** Declines a trust, and deletes every grant that rests on it. */
  decline(trustor: string, type: TrustType): Promise<Result>;
  /** Changes only what is named. `redirectUris`, where its apps take a browser back from sign-in, replaces them all. */
  configure(settings: { requireConsent?: boolean; redirectUris?: readonly string[] }): Promise<Result>;
  /** Changes only what is named, of one of this tenant's own users. */
  updateUser<U extends string>(user: UserName<U>, update: UserUpdate): Promise<Result>;
  /** Lets a partner's conditions read these attributes of this tenant's users, and no others. */
  shareAttributes(partner: string, names: readonly string[]): Promise<Result>;
  /** Takes this tenant's users out of another tenant's roles: all of them, or one user, or out of one role. */
  endMemberships(partner: string, only?: { user?: string; role?: string }): Promise<Result>;
  /** Makes several changes in order, all or none. */
  apply(changes: readonly Change[], options: ApplyOptions & { dryRun: true }): Promise<Preview>;
  apply(changes: readonly Change[], options?: ApplyOptions): Promise<Result>;
  /** Issues a key for one of this tenant's users. The key is shown only this once. */
  issueKey<U extends string, R extends string>(
    user: UserName<U>,
    options?: KeyOptions<R>,
  ): Promise<Issuing<Result, { id: string; key: string }>>;
  revokeKey(id: string): Promise<Result>;
  /** Makes a token with which one user can become a member of a role, by default within 7 days. The app delivers it. */
  invite<R extends string>(
    role: RoleName<R>,
    options?: { expiresAt?: Time },
  ): Promise<Issuing<Result, { id: string; token: string }>>;
  revokeInvitation(id: string): Promise<Result>;
  /** Deletes the tenant, with all that it owns and is party to. */
  delete(): Promise<Result>;
}

/** A batch that takes longer to check is checked in slices when its turn comes, and so keeps its place in the queue. */
const STEPS_CHECKED_AT_ONCE = 1_001;

export function tenantChanges(agent: Agent): TenantChanges<Committed | Preview> {
  const { engine, manner } = agent;

  /** `named` are the method's own arguments, and `options` may hold the change's other fields. */
  async function change(op: Checked['op'], named: object, options?: unknown): Promise<Committed | Preview> {
    const others = fieldsOf(op).filter((field) => !(field in named));
    const given = readOptions(options, others, op);
    const checked = readChange({ ...Object.fromEntries(others.map((key) => [key, given[key]])), ...named, op });
    return agent.change(op, (context) => makeChange(context, agent.tenant, checked));
  }

  async function apply(changes: readonly Change[], options?: ApplyOptions): Promise<Committed | Preview> {
    const given = readOptions(options, ['ifRevision', 'dryRun'], 'apply');
    const [ifRevision, dryRun] = [readWholeNumber(given.ifRevision, 'ifRevision'), readFlag(given.dryRun, 'dryRun')];
    const written = readList(changes, 'changes', LIMITS.changesInBatch);
    let checked = finishWithin(STEPS_CHECKED_AT_ONCE, readChanges(written));
    const batch = new Agent(engine, agent.tenant, {
      ...manner,
      ...defined({ ifRevision }),
      dryRun: dryRun || manner.dryRun,
    });
    return batch.change('apply', function* (context) {
      yield* makeChanges(context, agent.tenant, (checked ??= yield* readChanges(written)));
    });
  }

  const withSecret = <Secret>(result: Committed | Preview, secret: Secret): Issuing<Committed | Preview, Secret> =>
    'changed' in result ? { ...secret, ...result } : result;

  return {
    create: (name) => change('create', { name }),
    remove: (name) => change('remove', { name }),
    grant: (what, options) => change('grant', { what }, options),
    revoke: (what, options) => change('revoke', { what }, options),
    trust: (trustee, type, options) => change('trust', { trustee, type }, options),
    updateTrust: (trustee, type, update) => change('updateTrust', { trustee, type }, update),
    untrust: (trustee, type) => change('untrust', { trustee, type }),
    accept: (trustor, type) => change('accept', { trustor, type }),
    decline: (trustor, type) => change('decline', { trustor, type }),
    configure: (settings) => change('configure', {}, settings),
    updateUser: (user, update) => change('updateUser', { user }, update),
    shareAttributes: (partner, names) => change('shareAttributes', { partner, names }),
    endMemberships: (partner, only) => change('endMemberships', { partner }, only),
    apply: apply as TenantChanges<Committed | Preview>['apply'],
    async issueKey(user, options) {
      const { key, wanted } = newKey(user, options);
      const result = await agent.changeAs('issueKey', (context, tenant) =>
        issueKey(context, tenant, wanted, manner.caller),
      );
      return withSecret(result, { id: wanted.id, key });
    },
    async revokeKey(given) {
      const id = KEYS.readId(given);
      return agent.changeAs('revokeKey', (context, tenant) => inOneStep(() => revokeKey(context, tenant, id)));
    },
    async invite(role, options) {
      const expiresAt = readTime(readOptions(options, ['expiresAt'], 'invite').expiresAt, 'expiresAt');
      const { id, secret: token, hash } = INVITATIONS.make();
      const wanted = { id, hash, role: readName(role, ['role']), expiresAt };
      const result = await agent.changeAs('invite', (context, tenant) =>
        inOneStep(() => invite(context, tenant, wanted, manner.caller)),
      );
      return withSecret(result, { id, token });
    },
    async revokeInvitation(given) {
      const id = INVITATIONS.readId(given);
      return agent.changeAs('revokeInvitation', (context, tenant) =>
        inOneStep(() => revokeInvitation(context, tenant, id)),
      );
    },
    delete: async () => agent.change('deleteTenant', (context) => deleteTenant(context, agent.tenant)),
  };
}
