import type { z } from 'zod';
import type * as schemas from '../../middleware/admin/schemas/sso';

/** What is sent to set sign-in up, and what comes back to send again. */
export type SsoSettings = Omit<z.output<typeof schemas.ssoBody>, 'attributes'> &
  Pick<NonNullable<Sso['settings']>, 'attributes'>;
export type SignInRule = NonNullable<SsoSettings['signInRules']>[number];
export type RoleRule = NonNullable<SsoSettings['roleRules']>[number];
export type AttributeSource = NonNullable<SsoSettings['attributes']>[string];

export type Sso = z.output<typeof schemas.ssoSummary>;
export type Provider = NonNullable<Sso['provider']>;

export type SignInDifference = z.output<typeof schemas.signInChange>;
export type SsoTestResult = z.output<typeof schemas.testResult>;
export type Diagnostics = z.output<typeof schemas.diagnostics>;
export type SignInFailure = z.output<typeof schemas.failure>;
export type Attribute = NonNullable<SignInFailure['attributes']>[number];
