import type { AuthorityOptions } from 'cttm';
import { decisionRouter, oauthRouter } from 'cttm/express';
import express from 'express';
import request from 'supertest';
import { challengeOf } from '../../src/authority/tokens/apps';
import { openSite } from '../sso/app';
import type { Answer } from '../sso/visitor';

export const SHOP = 'https://shop.avis.example';
export const CALLBACK = `${SHOP}/_cttm/callback`;
export const VERIFIER = 'v'.repeat(43);

/** A service at which Bob has signed in. UTSA has taken the discount, and with `accepts` also accepted the trust. */
export async function openService({
  accepts = true,
  authority,
}: { accepts?: boolean; authority?: AuthorityOptions } = {}) {
  const routes = express.Router();
  const site = await openSite({ authority, host: (app) => app.use(routes) });
  const { origin } = site;
  routes.use(decisionRouter(site.authority), oauthRouter(site.authority, { baseUrl: origin }));
  await site.shareDiscount();
  if (accepts) await site.utsa.accept('AVIS', 'gamma');
  await site.avis.configure({ redirectUris: [CALLBACK] });
  const { visitor: bob } = await site.signIn({ nameId: 'bob' });
  const client = { client_id: 'AVIS', redirect_uri: CALLBACK };
  const pkce = { code_challenge: challengeOf(VERIFIER), code_challenge_method: 'S256' };
  const authorizeUrl = (query = {}) =>
    `${origin}/oauth/authorize?${new URLSearchParams({ response_type: 'code', ...client, ...pkce, ...query })}`;
  const newCode = async () => codeIn(await bob.send(authorizeUrl()))!;
  const trade = (code: string, form = {}) =>
    request(origin)
      .post('/oauth/token')
      .type('form')
      .send({ grant_type: 'authorization_code', code, code_verifier: VERIFIER, ...client, ...form });
  const forward = (token: string) => request(origin).get('/tenants/AVIS/auth/discount').set('X-Auth-Token', token);
  return { ...site, bob, authorizeUrl, newCode, trade, forward };
}

export const codeIn = ({ location }: Answer) => (location && new URL(location).searchParams.get('code')) ?? undefined;
