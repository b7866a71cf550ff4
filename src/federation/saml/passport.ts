import { type Profile, Strategy, type VerifiedCallback } from '@node-saml/passport-saml';
import { Passport } from 'passport';
import type { Verify } from './response';

const passport = new Passport();

/**
 * Runs the SAML strategy on a passport of our own and a stand-in request. The real request would be
 * given our passport's session manager, and would let the strategy act on logout messages in its query.
 */
export const verifyWithPassport: Verify = (config, SAMLResponse) =>
  new Promise((resolve, reject) => {
    const refuse = (error?: unknown): void => reject(error ?? new Error('Missing SAML assertion'));
    const strategy = new Strategy(
      config,
      (profile: Profile | null, done: VerifiedCallback) => done(null, profile ?? undefined),
      () => refuse(),
    );
    const settle = (error: unknown, profile?: Profile): void =>
      profile?.getAssertionXml
        ? resolve({ assertionXml: profile.getAssertionXml(), inResponseTo: profile.inResponseTo })
        : refuse(error);
    passport.authenticate(strategy as never, { session: false }, settle)({ body: { SAMLResponse } }, {}, refuse);
  });
