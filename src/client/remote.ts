import { types } from 'node:util';
import { Events } from '../base/events';
import type { Caller } from '../policy/decisions/callers';
import { toPortable } from '../policy/conditions';
import type { Passed } from '../policy/decisions/terms';
import { entryOf } from '../base/collections';
import { CttmError } from '../base/errors';
import { fold, localOf, sameName, stemOf, tenantOf } from '../policy/facts/names';
import { isName, TENANT_TYPE } from '../policy/decisions/resources';
import { call, faultOf, garbled, type Reply, type Service } from './call';
import { type RemoteCaller, RemoteTokens } from './tokens';

interface Evaluation {
  decision?: unknown;
  context?: { cttm_conditional?: unknown; cttm_type?: unknown };
}

function decisionsIn(reply: Reply, count: number, isOpen = false): { isHeld: boolean; type: unknown }[] {
  if (reply.status !== 200) throw faultOf(reply);
  const evaluations = (reply.json as { evaluations?: unknown } | null)?.evaluations;
  if (!Array.isArray(evaluations) || evaluations.length !== count) throw garbled();
  return evaluations.map((each: Evaluation | null) => {
    if (typeof each?.decision !== 'boolean') throw garbled();
    const isHeld = each.decision || (isOpen && each.context?.cttm_conditional === true);
    return { isHeld, type: each.context?.cttm_type };
  });
}

/** Stands for null or a list. Sent as no resource, those would escape the test of a resource's tenant. */
const OPAQUE = { $opaque: true };

interface Asking {
  properties?: unknown;
  context?: unknown;
  /** Also counts what some resource might allow. */
  isOpen?: boolean;
}

/** Puts a guard's questions to a service, in AuthZEN's terms. */
export class Remote {
  readonly events = new Events();
  /** A token is nobody to a client that is bound to no tenant. */
  readonly tokens: RemoteTokens | undefined;
  private readonly spellings = new Map<string, string>();
  private readonly typesByStem = new Map<string, string>();

  constructor(
    private readonly service: Service,
    private readonly key: string,
    private readonly tenant: string | undefined,
  ) {
    this.tokens = tenant === undefined ? undefined : new RemoteTokens(service, tenant, (ask) => this.reporting(ask));
  }

  /** Refuses a permission that could never be allowed from here. */
  requireOwn(permission: string): void {
    if (this.mayAskAbout(permission)) return;
    throw new CttmError('invalid', `This client asks for ${this.tenant}, so it cannot check ${permission}.`);
  }

  /** Whose key an end user has sent, if it is a current one. */
  callerOfKey(key: string): Promise<Caller | undefined> {
    return this.reporting(async () => {
      if (!/^[\w-]{1,200}$/.test(key)) return undefined;
      const reply = await call(this.service, '/keys/current', key);
      if (reply.status === 401) return undefined;
      if (reply.status !== 200) throw faultOf(reply);
      const { user, id } = (reply.json ?? {}) as Record<string, unknown>;
      if (!isName(user, 'user') || typeof id !== 'string') throw garbled();
      return { user, keyId: id };
    });
  }

  /** One answer for each permission, from one request for each tenant among them. */
  async decide(caller: Caller, permissions: string[], { resource, context }: Passed = {}): Promise<boolean[]> {
    return this.ask(caller, permissions, {
      properties: resource === undefined ? undefined : (toPortable(resource, 'the resource', types.isProxy) ?? OPAQUE),
      context: toPortable(context, 'the context', types.isProxy),
    });
  }

  /** For each permission, whether some resource might allow it. */
  async couldAllow(caller: Caller, permissions: string[], context: unknown): Promise<boolean[]> {
    return this.ask(caller, permissions, { context: toPortable(context, 'the context', types.isProxy), isOpen: true });
  }

  /** A tenant's name as first written, if the service has told it. */
  spell(tenant: string): string | undefined {
    return this.spellings.get(fold(tenant));
  }

  /** The resource type that a permission is about, as the service last told `couldAllow`. */
  typeOf(permission: string): string | undefined {
    return this.typesByStem.get(fold(stemOf(permission)));
  }

  private noteType(permission: string, type: unknown): void {
    if (typeof type === 'string') this.typesByStem.set(fold(stemOf(permission)), type);
    else this.typesByStem.delete(fold(stemOf(permission)));
  }

  private mayAskAbout(permission: string): boolean {
    return this.tenant === undefined || sameName(tenantOf(permission), this.tenant);
  }

  private ask(caller: Caller, permissions: string[], asking: Asking): Promise<boolean[]> {
    return this.reporting(async () => {
      const byTenant = new Map<string, string[]>();
      for (const permission of isName(caller.user, 'user') ? permissions : []) {
        if (!isName(permission, 'permission') || !this.mayAskAbout(permission)) continue;
        entryOf(byTenant, fold(tenantOf(permission)), () => []).push(permission);
      }
      const held = (
        await Promise.all([...byTenant.values()].map((some) => this.heldAmong(caller, some, asking)))
      ).flat();
      return permissions.map((permission) => held.includes(permission));
    });
  }

  /** The permissions are all one tenant's. */
  private async heldAmong(
    { user, keyId, sealedToken }: RemoteCaller,
    permissions: string[],
    { properties, context, isOpen }: Asking,
  ): Promise<string[]> {
    const tenant = tenantOf(permissions[0] as string);
    const reply = await call(this.service, `/tenants/${tenant}/access/v1/evaluations`, this.key, {
      subject: {
        type: 'user',
        id: localOf(user),
        properties: { tenant: tenantOf(user), cttmKeyId: keyId, cttmToken: sealedToken },
      },
      resource: { type: TENANT_TYPE, id: tenant, properties },
      context,
      options: (properties ?? context ?? isOpen) && { cttm_portable: true, cttm_any_resource: isOpen },
      evaluations: permissions.map((permission) => ({ action: { name: localOf(permission) } })),
    });
    const decisions = decisionsIn(reply, permissions.length, isOpen);
    if (reply.tenant !== undefined && sameName(reply.tenant, tenant)) this.spellings.set(fold(tenant), reply.tenant);
    if (isOpen) permissions.forEach((permission, at) => this.noteType(permission, decisions[at]?.type));
    return permissions.filter((_, at) => decisions[at]?.isHeld);
  }

  private reporting<T>(ask: () => Promise<T>): Promise<T> {
    return ask().catch((error: unknown) => {
      this.events.report(error);
      throw error;
    });
  }
}
