import type { Events, Where } from '../../base/events';
import type { Fields } from '../../base/fields';
import { Semaphore } from '../../base/semaphore';
import { optional } from '../../base/values';
import type { Pace } from '../../base/work';
import { paceOf } from '../../engine/work/pacer';
import type { Caller } from '../../policy/decisions/callers';
import { fold, readTenantName } from '../../policy/facts/names';
import { isSealedToken, keyAmong, type Known, operatorTest, Unauthenticated } from '../callers/credentials';
import { keyHolder } from '../callers/identify';
import { engineOf } from '../engine-of';
import { clientNamed, type OauthClient } from '../tokens/apps';
import { readKeystoneRoles } from '../tokens/keystone';
import { currentToken } from '../tokens/tokens';
import { evaluate, evaluateMany } from './evaluations';
import { judgeProxied, type Proxied, type ProxyVerdict } from './forward-auth';
import { enforce } from './oslo';
import { DecisionPoint } from './point';
import { searchActions, searchResources, searchSubjects } from './searches';

const SEARCHES = { searchSubjects, searchResources, searchActions };
const QUESTIONS = { evaluate, evaluateMany, enforce, ...SEARCHES };

/** AuthZEN's questions, and oslo.policy's `enforce`. */
export type Question = keyof typeof QUESTIONS;

/** A program's request to a tenant's decision point. */
export interface Asking {
  tenant: unknown;
  tokens: string[];
  known: Known;
  where(): Where;
  /** Called only once the asker is known to have the right, with the tenant's name as first written. */
  read(pace: Pace, tenant: string | undefined): Promise<Fields>;
}

/** What the decision router may ask of an authority. A call throws `Unauthenticated` if its tokens are nobody's. */
export interface DecisionService {
  events: Events;
  answer(question: Question, asking: Asking): Promise<{ decision?: unknown }>;
  keyHolder(tokens: string[], known: Known): Promise<Caller>;
  tokenHolder(tokens: string[], tenant: unknown): Promise<{ user: string; expiresAt: number }>;
  clientNamed(tenant: string): Promise<OauthClient | undefined>;
  judgeProxied(proxied: Proxied): Promise<ProxyVerdict>;
}

export function decisionServiceOf(
  authority: object,
  given: { operatorKey?: unknown; roles?: unknown },
): DecisionService {
  const engine = engineOf(authority);
  const isOperator = operatorTest(given.operatorKey);
  const roles = optional(given.roles, (list) => readKeystoneRoles(list, 'roles')) ?? [];
  const searchTurns = new Semaphore();

  async function requireKey(tokens: string[], known: Known): Promise<Caller> {
    const key = keyAmong(tokens);
    const caller = key === undefined ? undefined : await keyHolder(engine, key);
    if (!caller) throw new Unauthenticated('Send a current key as a bearer token.');
    known.user = caller.user;
    return caller;
  }

  return {
    events: engine.events,
    async answer(question, { tenant, tokens, known, where, read }) {
      const asker = tokens.some(isOperator) ? 'operator' : await requireKey(tokens, known);
      const point = new DecisionPoint(engine, where, readTenantName(tenant), asker);
      await point.admit();
      const spelt = await engine.peek((view) => view.tenant(point.tenant)?.name);
      point.spelling = spelt ?? point.tenant;
      return point.budget.during(async () => {
        const request = await read(paceOf(point.budget), spelt);
        // Again, since a request can be slow to come.
        await point.admit();
        const answer = (): Promise<{ decision?: unknown }> => QUESTIONS[question](point, request);
        return question in SEARCHES ? searchTurns.take(fold(point.tenant), answer) : answer();
      });
    },
    keyHolder: requireKey,
    async tokenHolder(tokens, tenant) {
      const token = await currentToken(engine, tokens.find(isSealedToken), readTenantName(tenant));
      if (!token) throw new Unauthenticated('Send a current token for this tenant as a bearer token.');
      return { user: token.holder.user, expiresAt: token.holder.token.expiresAt };
    },
    clientNamed: (tenant) => clientNamed(engine, tenant),
    judgeProxied: (proxied) => judgeProxied(engine, roles, proxied),
  };
}
