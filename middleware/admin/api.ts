import { pipeline } from 'node:stream/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Request, RequestHandler, Response } from 'express';
import { ADMIN_ROUTES } from '../../src/authority/admin/routes';
import type { AdminService } from '../../src/authority/admin/service';
import { TextReply } from '../../src/authority/operations/routes';
import { withoutSecrets } from '../../src/authority/secrets';
import { CttmError, TooManyRequests } from '../../src/base/errors';
import { asError, type Problem, sendProblem, STATUS_OF, whereOf } from '../http/problems';
import { requireSameOrigin } from '../http/forgery';
import { isUpload } from '../http/request-body';
import { callsTo } from './call';
import { RouteTable } from './matching';
import type { AdminSettings } from './options';
import { headersOf, HttpRefusal } from '../http/refusal';
import { callerOf, ROUTES } from './routes';

const NOBODY: Problem = {
  code: 'unauthenticated',
  message: 'Sign in, or send a current key as "Authorization: Bearer".',
};

const SENT_AT_ONCE = 2 ** 20;
const DOWNLOAD_MS = 120_000;

/** Encoding a long export in one go would stall the process. No part ends in the middle of a character. */
async function* partsOf(text: string): AsyncIterable<string> {
  for (let start = 0; start < text.length; await nextTurn()) {
    const end = start + SENT_AT_ONCE + ((text.codePointAt(start + SENT_AT_ONCE - 1) ?? 0) > 0xffff ? 1 : 0);
    yield text.slice(start, end);
    start = end;
  }
}

/** Not `res.json`: it would answer 304 by the ETag, though an expiry changes an answer at one revision. */
async function send(res: Response, status: number, reply: object): Promise<void> {
  const { type, text } = reply instanceof TextReply ? reply : new TextReply('application/json', JSON.stringify(reply));
  if ('revision' in reply && typeof reply.revision === 'number') res.set('ETag', `"${reply.revision}"`);
  res.status(status).set({
    'Content-Type': `${type}; charset=utf-8`,
    'Cache-Control': 'no-store',
    'X-Content-Type-Options': 'nosniff',
  });
  if (text.length <= SENT_AT_ONCE) return void res.set('Content-Length', String(Buffer.byteLength(text))).end(text);
  // A client that never reads must not keep its answer in memory.
  await pipeline(partsOf(text), res, { signal: AbortSignal.timeout(DOWNLOAD_MS) }).catch(() => undefined);
}

function problemOf(error: CttmError, req: Request): Problem {
  const { code, reason, message, index, outcome } = error;
  if (error instanceof HttpRefusal || error instanceof TooManyRequests)
    return { code, reason, message, status: error.status };
  const isPrecondition = code === 'conflict' && (req.headers['if-match'] ?? '*') !== '*';
  return { code, reason, message, index, outcome, status: isPrecondition ? 412 : undefined };
}

/** Takes a request through each step in turn: route, caller, right, rate, input, work, answer. */
export function adminApi(service: AdminService, settings: AdminSettings): RequestHandler {
  const table = new RouteTable(ROUTES);
  const calls = new Map(ADMIN_ROUTES.map((route) => [route, callsTo(route)]));
  const admit = service.admission(settings.rateLimits);

  function refuse(req: Request, res: Response, problem: Problem, user?: string): void {
    const { method, path } = whereOf(req);
    const { code, status = STATUS_OF[code] } = problem;
    // A key that was sent in the wrong place must not reach a log.
    const message = withoutSecrets(problem.message);
    service.tellRefusal({ user, code, status, message, method, path: withoutSecrets(path) });
    sendProblem(res, { ...problem, message });
  }

  async function answer(req: Request, res: Response): Promise<void> {
    let user: string | undefined;
    try {
      const { route, params } = table.match(req.method, req.path);
      if (route.needs === 'nothing') return send(res, 200, await route.answer(service, settings, req));
      const caller = await callerOf(service, settings, req);
      if (!caller) return refuse(req, res, NOBODY);
      if (caller !== 'operator') user = caller.user;
      if (route.method !== 'GET' && caller !== 'operator' && caller.keyId === undefined) requireSameOrigin(req);
      const { tenant, ...others } = params;
      const callOf = calls.get(route) as ReturnType<typeof callsTo>;
      let made: { status: number; reply: object } | undefined;
      await admit({ route, caller, tenant, isUpload: isUpload(req) }, async (admitted) => {
        const call = await callOf({ ...admitted, service, settings, req, res, caller, params: others });
        return async () => {
          const [status, reply] = [route.creates && !call.isDryRun ? 201 : 200, await call.run()];
          if (call.waits) made = { status, reply };
          else send(res, status, reply);
        };
      });
      if (!made) return;
      // Outside the tenant's turn, or a few waits would hold back its next revocation.
      const everywhere = await service.holdsEverywhere(made.reply);
      send(res, everywhere ? made.status : 202, { ...made.reply, everywhere });
    } catch (error) {
      if (!(error instanceof CttmError)) throw error;
      res.set(headersOf(error));
      refuse(req, res, problemOf(error, req), user);
    }
  }

  return (req, res, next) => {
    if (table.owns(req.path)) answer(req, res).catch((error: unknown) => next(asError(error)));
    else next();
  };
}
