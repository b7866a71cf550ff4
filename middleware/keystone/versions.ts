import type { RequestHandler } from 'express';
import type { Events } from '../../src/base/events';
import { addressOf, exchange, sendJson } from '../http/exchange';
import { KEYSTONE, versionsDocument } from './documents';

/**
 * Lists the API's versions for a client whose `auth_url` lacks `/v3`, and passes a browser on.
 * It is no part of `keystoneRouter`, which must leave an app's own `/` alone.
 */
export function keystoneVersions(events: Events, baseUrl: string | undefined): RequestHandler {
  const answer = exchange(events, KEYSTONE, (req, res) =>
    sendJson(res, 300, versionsDocument(`${baseUrl ?? addressOf(req)}/v3`)),
  );
  return (req, res, next) => {
    res.vary('Accept');
    return req.accepts('html', 'json') === 'json' ? answer(req, res, next) : next();
  };
}
