import type { Request, Response } from 'express';
import { CttmError } from '../../src/base/errors';
import type { Fields } from '../../src/base/fields';
import type { Pace } from '../../src/base/work';
import { basicOf } from '../http/callers';
import { JSON_TYPE, mediaTypeOf, readForm, readJson, readJsonObject } from '../http/small-bodies';

const FORM_TYPE = 'application/x-www-form-urlencoded';

/** oslo.policy can send a key only inside its URL, which makes it the password of HTTP Basic. */
export function basicPasswordOf(req: Request): string[] {
  const basic = basicOf(req);
  return basic ? [basic.password] : [];
}

/** In a form, each field is a JSON text of its own. */
async function readOsloForm(req: Request, res: Response, pace: Pace): Promise<Fields> {
  const textOf = await readForm(req, res);
  const field = (name: string): Promise<unknown> => readJson(textOf(name), name, pace);
  return { rule: await field('rule'), credentials: await field('credentials') };
}

export function readOsloRequest(req: Request, res: Response, pace: Pace): Promise<Fields> {
  if (mediaTypeOf(req) === FORM_TYPE) return readOsloForm(req, res, pace);
  if (mediaTypeOf(req) === JSON_TYPE) return readJsonObject(req, res, pace);
  throw new CttmError('invalid', `Content-Type must be ${FORM_TYPE} or ${JSON_TYPE}.`);
}
