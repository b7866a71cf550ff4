import { createPublicKey, randomUUID, sign } from 'node:crypto';
import express, { type Request, type Response } from 'express';
import { listen } from '../support/listen';
import { openSite } from './app';
import { type Keys, keysOf } from './provider';
import { Visitor } from './visitor';

export const [clientSecret, secretKey] = ['the-client-secret', 'k'.repeat(32)];
const part = (value: object) => Buffer.from(JSON.stringify(value)).toString('base64url');

/** It is read at each request, so a test may change it on the way. */
export interface Behaviour {
  claims?: object;
  /** What tokens are signed with, if not the published key. */
  keys?: Keys;
  published?: Keys;
  userInfo?: object | ((res: Response) => unknown);
  discovery?: object;
  /** What the provider's own name ends with. */
  slash?: string;
  /** Gives the body of a 401 from the token endpoint, if it refuses. */
  refuse?: (req: Request) => object | undefined;
}

/** A provider that does as it is told, which a real one would not. */
export async function open(behaviour: Behaviour = {}, sso = {}, store?: string, otherHosts: string[] = []) {
  const [app, first] = [express(), await keysOf('idp')];
  const issuer = await listen(app);
  const allowedHosts = [new URL(issuer).host, ...otherHosts];
  const endpoints = {
    issuer: issuer + (behaviour.slash ?? ''),
    authorization_endpoint: `${issuer}/auth`,
    token_endpoint: `${issuer}/token`,
    userinfo_endpoint: `${issuer}/me`,
    jwks_uri: `${issuer}/keys`,
  };
  const published = () => behaviour.published ?? first;
  function tokenOf(claims: object, keys = behaviour.keys ?? published()) {
    const iat = Math.floor(Date.now() / 1000);
    const usual = { iss: endpoints.issuer, aud: 'app', iat, exp: iat + 60, jti: randomUUID() };
    const signed = `${part({ alg: 'RS256' })}.${part({ ...usual, ...claims })}`;
    return `${signed}.${sign('sha256', Buffer.from(signed), keys.privateKey).toString('base64url')}`;
  }
  app.get('/.well-known/openid-configuration', (_, res) => res.json({ ...endpoints, ...behaviour.discovery }));
  app.get('/keys', (_, res) => res.json({ keys: [createPublicKey(published().privateKey).export({ format: 'jwk' })] }));
  app.get('/me', (_, res) => {
    const { userInfo } = behaviour;
    if (typeof userInfo === 'function') return userInfo(res);
    return userInfo ? res.json(userInfo) : res.sendStatus(500);
  });
  app.get('/auth', ({ query }, res) => res.redirect(`${query.redirect_uri}?code=${query.nonce}&state=${query.state}`));
  app.post('/token', express.urlencoded(), (req, res) => {
    const refusal = behaviour.refuse?.(req);
    if (refusal) return res.status(401).set('WWW-Authenticate', 'Basic realm="idp"').json(refusal);
    const id_token = tokenOf({ sub: 'bob', nonce: req.body.code, ...behaviour.claims });
    res.json({ access_token: 'the-access-token', token_type: 'Bearer', id_token });
  });

  const site = await openSite({ authority: { ...(store && { store }), sso: { secretKey, allowedHosts } } });
  const oidc = { issuer, clientId: 'app', clientSecret };
  await site.utsa.configureSso({ oidc, ...sso });
  const login = `${site.baseUrl}/UTSA/login?returnTo=/library`;
  return { ...site, oidc, login, allowedHosts, tokenOf, logIn: (visitor = new Visitor()) => visitor.open(login) };
}
