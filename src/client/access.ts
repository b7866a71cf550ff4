import { type Access, withResource } from '../authority/access/access';
import { CttmError } from '../base/errors';
import type { Caller } from '../policy/decisions/callers';
import type { Remote } from './remote';

function cannotKnow(method: string): () => never {
  return () => {
    throw new CttmError(
      'unavailable',
      `The remote guard holds no policy, so access.${method} cannot answer at once. Use a guard, or await access.can.`,
    );
  };
}

export function remoteAccess(remote: Remote, caller: Caller, context: unknown): Access {
  return {
    user: caller.user,
    has: cannotKnow('has'),
    assert: cannotKnow('assert'),
    permissions: cannotKnow('permissions'),
    filter: cannotKnow('filter'),
    can: async (permission, options) =>
      typeof permission === 'string' &&
      (await remote.decide(caller, [permission], withResource(options, { context })))[0] === true,
  };
}
