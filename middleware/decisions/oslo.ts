import type { Request, Response } from 'express';
import type { Budget } from '../../src/engine/work/budget';
import { userWithId } from '../../src/authority/tokens/keystone';
import { CttmError } from '../../src/base/errors';
import { nameAt } from '../../src/policy/decisions/resources';
import { basicOf } from '../http/callers';
import { type Fields, JSON_TYPE, mediaTypeOf, readForm, readJson, readJsonObject } from './bodies';
import { readObject, readText } from './entities';
import type { DecisionPoint } from './point';

const FORM_TYPE = 'application/x-www-form-urlencoded';

/** oslo.policy can send a key only inside its URL, which makes it the password of HTTP Basic. */
export function basicPasswordOf(req: Request): string[] {
  const basic = basicOf(req);
  return basic ? [basic.password] : [];
}

/** In a form, each field is a JSON text of its own. */
async function readOsloForm(req: Request, res: Response, budget: Budget): Promise<Fields> {
  const textOf = await readForm(req, res);
  const field = (name: string): Promise<unknown> => readJson(textOf(name), name, budget);
  return { rule: await field('rule'), credentials: await field('credentials') };
}

export function readOsloRequest(req: Request, res: Response, budget: Budget): Promise<Fields> {
  if (mediaTypeOf(req) === FORM_TYPE) return readOsloForm(req, res, budget);
  if (mediaTypeOf(req) === JSON_TYPE) return readJsonObject(req, res, budget);
  throw new CttmError('invalid', `Content-Type must be ${FORM_TYPE} or ${JSON_TYPE}.`);
}

export async function enforce(point: DecisionPoint, request: Fields): Promise<boolean> {
  const permission = nameAt('permission', readText(request.rule, 'rule'), point.tenant);
  const { user_id: id, user_domain_id: domain } = readObject(request.credentials, 'credentials');
  const user = await userWithId(point.engine, id, domain, point.budget);
  return point.decide(user === undefined ? undefined : { user }, permission === undefined ? [] : [permission]);
}
