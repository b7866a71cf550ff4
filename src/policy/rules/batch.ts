import { inBatch } from '../../base/errors';
import type { Change } from './changes';
import { existingTenant, lookAhead } from '../facts/view';
import type { Work } from '../../base/work';
import type { Context } from './context';
import { revoke } from './grants';
import { createName, removeName } from './names';
import { grantAndWarn, trustAndWarn } from './restating';
import { configureTenant } from './tenants';
import { answerTrust, removeTrust, updateTrust } from './trusts';
import { endMemberships, shareAttributes, updateUser } from './users';

/** Makes one change as a tenant. */
export function* makeChange(context: Context, as: string, change: Change): Work<void> {
  const tenant = existingTenant(context.draft, as).name;
  yield;
  switch (change.op) {
    case 'create':
      return void createName(context, tenant, change.name);
    case 'remove':
      return yield* removeName(context, tenant, change.name);
    case 'grant':
      return yield* grantAndWarn(context, tenant, change);
    case 'revoke':
      return revoke(context, tenant, { what: change.what, to: change.from });
    case 'trust':
      return yield* trustAndWarn(context, tenant, change);
    case 'updateTrust':
      return yield* updateTrust(context, tenant, change);
    case 'updateUser':
      return updateUser(context, tenant, change);
    case 'shareAttributes':
      return shareAttributes(context, tenant, change);
    case 'endMemberships':
      return yield* endMemberships(context, tenant, change);
    case 'untrust':
      return yield* removeTrust(context, tenant, change);
    case 'accept':
    case 'decline':
      return yield* answerTrust(context, tenant, change);
    case 'configure':
      return configureTenant(context, tenant, change);
  }
}

function* othersIn(changes: readonly Change[]): Iterable<unknown> {
  for (const change of changes as readonly Record<string, unknown>[]) {
    yield* [change.what, change.to, change.from, change.trustee, change.trustor, change.partner];
  }
}

/** Makes changes in order, each seeing those before it. */
export function* makeChanges(context: Context, as: string, changes: readonly Change[]): Work<void> {
  existingTenant(context.draft, as);
  yield* lookAhead(context.draft, othersIn(changes));
  for (const [index, change] of changes.entries()) {
    try {
      yield* makeChange(context, as, change);
    } catch (error) {
      throw inBatch(error, index, changes.length);
    }
  }
}
