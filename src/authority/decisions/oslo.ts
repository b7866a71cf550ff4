import { type Fields, readObject, readText } from '../../base/fields';
import { nameAt } from '../../policy/decisions/resources';
import { userWithId } from '../tokens/keystone';
import type { DecisionPoint } from './point';

/** Answers oslo.policy's remote check. */
export async function enforce(point: DecisionPoint, request: Fields): Promise<{ decision: boolean }> {
  const permission = nameAt('permission', readText(request.rule, 'rule'), point.tenant);
  const { user_id: id, user_domain_id: domain } = readObject(request.credentials, 'credentials');
  const user = await userWithId(point.engine, id, domain, point.budget);
  const subject = user === undefined ? undefined : { user };
  return { decision: await point.decide(subject, permission === undefined ? [] : [permission]) };
}
