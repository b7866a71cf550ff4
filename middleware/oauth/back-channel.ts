import { unescape } from 'node:querystring';
import type { Request, RequestHandler } from 'express';
import type { OauthService } from '../../src/authority/tokens/service';
import { CttmError } from '../../src/base/errors';
import { basicOf } from '../http/callers';
import { JSON_TYPE, readForm } from '../http/small-bodies';
import { type Dialect, exchange, sendJson } from '../http/exchange';

// The endpoints that an app calls itself: for a token (RFC 6749), and to revoke one (RFC 7009).

/** Anybody may send one. */
const MOST_BYTES = 16 * 1024;

const OAUTH: Dialect = {
  challenge: 'Bearer realm="cttm"',
  type: JSON_TYPE,
  refusal: (message, status) =>
    JSON.stringify({ error: status < 500 ? 'invalid_request' : 'temporarily_unavailable', error_description: message }),
};

/** Many clients name themselves by Basic, with an empty secret or a made-up one. A tenant has none to check. */
function clientIdOf(req: Request, field: Awaited<ReturnType<typeof readForm>>): string {
  const inBasic = unescape(basicOf(req)?.name ?? '') || undefined;
  const id = field('client_id', inBasic);
  if (inBasic === undefined || id === inBasic) return id;
  throw new CttmError('invalid', 'The form and the Authorization header name different clients.');
}

export function tokenEndpoint(oauth: OauthService): RequestHandler {
  return exchange(oauth.events, OAUTH, async (req, res) => {
    const field = await readForm(req, res, MOST_BYTES);
    if (field('grant_type') !== 'authorization_code') return sendJson(res, 400, { error: 'unsupported_grant_type' });
    const [code, verifier] = [field('code'), field('code_verifier')];
    if (!/^[\w.~-]{43,128}$/.test(verifier)) {
      throw new CttmError('invalid', 'code_verifier must be 43 to 128 letters, digits or any of - . _ ~');
    }
    const issued = await oauth.redeem({
      code,
      verifier,
      tenant: clientIdOf(req, field),
      redirectUri: field('redirect_uri'),
    });
    if (!issued) {
      const description = 'The code is unknown, used or expired, or is for another client, address or verifier.';
      return sendJson(res, 400, { error: 'invalid_grant', error_description: description });
    }
    const seconds = Math.max(0, Math.floor(issued.lastsMs / 1_000));
    sendJson(res, 200, { access_token: issued.token, token_type: 'Bearer', expires_in: seconds });
  });
}

export function revocationEndpoint(oauth: OauthService): RequestHandler {
  return exchange(oauth.events, OAUTH, async (req, res) => {
    await oauth.revoke((await readForm(req, res, MOST_BYTES))('token'));
    sendJson(res, 200, {});
  });
}
