import type { Answer } from './http';
import type { QueryOf } from './types';

/** What is sent to set sign-in up, and what comes back to send again. */
export type SsoSettings = Omit<QueryOf<'configureSso'>, 'attributes'> &
  Pick<NonNullable<Sso['settings']>, 'attributes'>;
export type SignInRule = NonNullable<SsoSettings['signInRules']>[number];
export type RoleRule = NonNullable<SsoSettings['roleRules']>[number];
export type AttributeSource = NonNullable<SsoSettings['attributes']>[string];

export type Sso = Answer<'getSso'>;
export type Provider = NonNullable<Sso['provider']>;

export type SignInDifference = Record<'before' | 'after', Pick<Sso, 'settings' | 'provider'>> & {
  secretChanges: boolean;
};
export type SsoTestResult = Answer<'getSsoTest'>;
export type Diagnostics = Answer<'getSsoDiagnostics'>;
export type SignInFailure = Answer<'getSsoFailure'>;
export type Attribute = NonNullable<SignInFailure['attributes']>[number];
