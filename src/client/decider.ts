import { type Access, withResource } from '../authority/access/access';
import { CttmError } from '../base/errors';
import type { Caller } from '../policy/decisions/callers';
import { callerOfApp, credentialAmong, isSealedToken } from '../authority/callers/credentials';
import type { Decider } from '../authority/guard/decider';
import type { Remote } from './remote';

function cannotKnow(method: string): () => never {
  return () => {
    throw new CttmError(
      'unavailable',
      `The remote guard holds no policy, so access.${method} cannot answer at once. Use a guard, or await access.can.`,
    );
  };
}

function remoteAccess(remote: Remote, caller: Caller, context: unknown): Access {
  return {
    user: caller.user,
    has: cannotKnow('has'),
    assert: cannotKnow('assert'),
    permissions: cannotKnow('permissions'),
    filter: cannotKnow('filter'),
    reach: cannotKnow('reach'),
    can: async (permission, options) =>
      typeof permission === 'string' &&
      (await remote.decide(caller, [permission], withResource(options, { context })))[0] === true,
  };
}

/** It ignores the SSO router's session, since only the store can tell whether that sign-in still stands. */
export function remoteDecider(remote: Remote): Decider {
  return {
    async identify({ tokens, cookies, appUser }) {
      const sent = credentialAmong(tokens);
      if (sent !== undefined) return isSealedToken(sent) ? remote.tokens?.holderOf(sent) : remote.callerOfKey(sent);
      const token = remote.tokens?.inCookie(cookies);
      return token ? remote.tokens?.holderOf(token) : appUser && callerOfApp(appUser);
    },
    accessOf: (caller, context) => remoteAccess(remote, caller, context),
    decide: (caller, permissions, passed) => remote.decide(caller, permissions, passed),
    couldAllow: (caller, permissions, context) => remote.couldAllow(caller, permissions, context),
    typeOf: (permission) => remote.typeOf(permission),
    spell: (tenant) => remote.spell(tenant),
    vet: (permission, isForAnyTenant) => isForAnyTenant || remote.requireOwn(permission),
    events: remote.events,
  };
}
