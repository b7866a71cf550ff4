import { CttmError } from '../../base/errors';
import type { Events } from '../../base/events';
import type { Fields } from '../../base/fields';
import { optional } from '../../base/values';
import type { Pace } from '../../base/work';
import { Budget } from '../../engine/work/budget';
import { paceOf } from '../../engine/work/pacer';
import type { Caller } from '../../policy/decisions/callers';
import { readTenantName, sameName } from '../../policy/facts/names';
import { credentialAmong, type Known, operatorTest, Unauthenticated } from '../callers/credentials';
import { callerOfCredential } from '../callers/identify';
import { engineOf } from '../engine-of';
import { mayInspect, projectsOf, readKeystoneRoles, rolesAt } from '../tokens/keystone';
import { revokeToken } from '../tokens/revocation';
import { currentToken, issueTimeOf, type Token } from '../tokens/tokens';
import { authenticate } from './authenticate';

export { readKeystoneRoles, readRegion } from '../tokens/keystone';

/** What may be told of a token. */
export interface ShownToken extends Pick<Token, 'method'> {
  id: string;
  user: string;
  project: string;
  roles: string[];
  issuedAt: number;
  expiresAt: number;
}

/** Whoever calls, by the keys and tokens that they sent. */
export interface Asker {
  tokens: string[];
  known: Known;
}

/** What the Keystone router may ask of an authority. A project is a tenant. */
export interface KeystoneService {
  events: Events;
  /** `read` gives the request for a token, which holds its own credentials. */
  issue(read: (pace: Pace) => Promise<Fields>, known: Known): Promise<{ text: string; token: ShownToken }>;
  validate(asker: Asker, token: string | undefined): Promise<ShownToken>;
  revoke(asker: Asker, token: string | undefined): Promise<void>;
  /** Those in which a user holds one of the listed roles. By default the user is the asker. */
  projectsOf(asker: Asker, user: string | undefined): Promise<string[]>;
}

/** The one answer for every cause. keystonemiddleware turns the user away on 404, and fails on any other refusal. */
const noSuchToken = (): CttmError => new CttmError('not_found', 'The token is unknown, or has ended.');

function show(token: Token, roles: string[]): ShownToken {
  const { id, tenant: project, expiresAt } = token.holder.token;
  return { id, user: token.holder.user, project, roles, method: token.method, issuedAt: issueTimeOf(token), expiresAt };
}

export function keystoneServiceOf(
  authority: object,
  given: { roles?: unknown; operatorKey?: unknown; serviceTenant?: unknown },
): KeystoneService {
  const engine = engineOf(authority);
  const listed = readKeystoneRoles(given.roles, 'roles');
  const isOperator = operatorTest(given.operatorKey);
  const serviceTenant = optional(given.serviceTenant, readTenantName);

  async function callerOf({ tokens, known }: Asker): Promise<Caller | 'operator'> {
    if (tokens.some(isOperator)) return 'operator';
    const caller = await callerOfCredential(engine, credentialAmong(tokens));
    if (!caller) throw new Unauthenticated('Send a current key or token in X-Auth-Token.');
    known.user = caller.user;
    return caller;
  }

  async function inspect(asker: Asker, text: string | undefined, orOwn: boolean): Promise<Token> {
    const caller = await callerOf(asker);
    const token = await currentToken(engine, text);
    if (token && (await mayInspect(engine, caller, token, { serviceTenant, orOwn }))) return token;
    throw noSuchToken();
  }

  return {
    events: engine.events,
    async issue(read, known) {
      const { text, token, roles } = await authenticate(engine, listed, await read(paceOf(new Budget())), known);
      return { text, token: show(token, roles) };
    },
    async validate(asker, text) {
      const token = await inspect(asker, text, false);
      const roles = await rolesAt(engine, token.holder, token.holder.token.tenant, listed);
      if (roles.length === 0) throw noSuchToken();
      return show(token, roles);
    },
    revoke: async (asker, text) => revokeToken(engine, await inspect(asker, text, true)),
    async projectsOf(asker, user) {
      const asking = await callerOf(asker);
      const caller = asking !== 'operator' ? asking : user === undefined ? undefined : { user };
      if (!caller || !sameName(caller.user, user ?? caller.user)) {
        throw new CttmError('forbidden', "A user's projects are told only to that user, and to the operator.");
      }
      return projectsOf(engine, caller, listed);
    },
  };
}
