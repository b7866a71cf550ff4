import { z } from 'zod';
import { MOST_DOMAINS } from '../../../src/base/domains';
import { FAILURE_CAUSES } from '../../../src/federation/failure';
import { SSO_LIMITS } from '../../../src/federation/limits';
import { count } from './answers';
import { listOf, nameOf } from './fields';

const text = z.string();
const texts = z.array(text);
const time = z.iso.datetime();
const line = text.meta({ minLength: 1, maxLength: SSO_LIMITS.text });
const values = z.union([line, listOf(line, SSO_LIMITS.ruleValues)], { error: 'Give a text, or a list of texts.' });

const signInRule = z.strictObject({
  attribute: line,
  equals: values.optional().meta({ description: 'The attribute has this value, or one of these.' }),
  notEquals: values.optional().meta({ description: 'The attribute has a value, and none of these.' }),
});

const roleRule = signInRule
  .extend({ attribute: line.optional(), role: nameOf('role') })
  .meta({ description: 'Makes whoever matches a member. With only a role, it matches everyone.' });

const saml = z.strictObject({
  metadata: text.optional().meta({ description: "The provider's metadata: its text, or its bytes in base64." }),
  metadataUrl: line.optional().meta({ description: 'In place of metadata: where to fetch it, now and later.' }),
  entityId: line.optional().meta({ description: 'Which provider, where the metadata holds several.' }),
  allowUnsolicited: z.boolean().optional().meta({ description: 'Accept sign-ins that start at the provider.' }),
});

const oidc = z.strictObject({
  issuer: line,
  clientId: line,
  scopes: listOf(line, SSO_LIMITS.scopes).optional(),
  userInfo: z.boolean().optional().meta({ description: 'Ask UserInfo for more claims. By default true.' }),
  endSession: z.boolean().optional().meta({ description: 'Sign out at the provider too. By default true.' }),
});

// Zod's refusal would quote it, so the library checks it.
const clientSecret = z.custom<string>().optional().meta({
  type: 'string',
  writeOnly: true,
  description: 'Left out, the stored one stays for as long as issuer and clientId do.',
});

const attributeSource = z.union([line, z.strictObject({ from: line, list: z.boolean().optional() })]);

const attributeMap = z.record(text, attributeSource);

const attributes = z.union([texts, attributeMap], {
  error: "Give a list of the provider's names, or a map from our name to the provider's or to { from, list }.",
});

const settings = z.strictObject({
  saml: saml.optional(),
  oidc: oidc.optional(),
  userAttribute: line.optional().meta({ description: 'Names the user. By default the NameID, or `sub`.' }),
  createUsers: z.boolean().optional().meta({ description: 'Create a user at their first sign-in. By default true.' }),
  signInRules: listOf(signInRule, SSO_LIMITS.signInRules)
    .optional()
    .meta({ description: 'A person must match all of these to sign in.' }),
  roleRules: listOf(roleRule, SSO_LIMITS.roleRules).optional(),
  lapseAfterMs: z
    .int()
    .optional()
    .meta({ description: 'A membership that a rule made lapses this long after the last sign-in.' }),
  attributes: attributes.optional().meta({ description: 'The attributes that each sign-in stores on the user.' }),
});

export const ssoBody = settings.extend({ oidc: oidc.extend({ clientSecret }).optional() });

export const warnings = texts.meta({ description: 'What may go wrong with settings that were accepted.' });

export const ssoSummary = z.strictObject({
  urls: z
    .strictObject({
      entityId: text,
      acsUrl: text,
      logoutUrl: text,
      redirectUri: text,
      backChannelLogoutUrl: text,
      loginUrl: text,
    })
    .optional()
    .meta({ description: 'What to enter at the provider. Absent if this process has no SSO router.' }),
  settings: settings
    .extend({ attributes: attributeMap.optional() })
    .optional()
    .meta({ description: 'The body that sets these again. Absent if there are none.' }),
  provider: z
    .strictObject({
      protocol: z.enum(['saml', 'oidc']),
      id: text,
      signOnUrl: text.optional(),
      logoutUrl: text.optional(),
      certificates: z.array(z.strictObject({ subject: text, fingerprint: text, expiresAt: time })).optional(),
      hasClientSecret: z.boolean().optional(),
    })
    .optional(),
  domains: texts.optional().meta({ description: 'The e-mail domains that the operator has confirmed, if any.' }),
  warnings,
});

const summary = ssoSummary.pick({ settings: true, provider: true });
export const signInChange = z.strictObject({ before: summary, after: summary, secretChanges: z.boolean() });

const vouched = z.strictObject({
  nameId: text.optional(),
  nameIdFormat: text.optional(),
  attributes: z.array(z.strictObject({ name: text, values: texts, count })),
});

export const failure = vouched
  .partial()
  .extend({ reference: text, at: time, cause: z.enum(FAILURE_CAUSES), message: text, user: text.optional() })
  .meta({ id: 'SignInFailure' });

export const testResult = vouched.partial().extend({
  state: z.enum(['waiting', 'passed', 'failed']),
  message: text.optional(),
  user: text.optional(),
  roles: texts.optional(),
  warnings: texts.optional(),
  mayManage: z.boolean().optional().meta({ description: 'Whether that user could then change the tenant.' }),
});

export const diagnostics = z.strictObject({
  failures: z.array(failure),
  lastSignIn: vouched.extend({ at: time, user: text, roles: texts, warnings: texts }).optional(),
  overages: z
    .array(z.strictObject({ user: text, at: time }))
    .optional()
    .meta({ description: 'Users whose groups Entra ID left out at their last sign-in, if any.' }),
});

export const ssoUser = z.strictObject({
  user: text,
  label: text.optional(),
  isBound: z.boolean().meta({ description: 'Whether it is bound to a stable id at the present provider.' }),
  suspendedBy: z.enum(['admin', 'provisioning']).optional(),
  scimId: text.optional().meta({ description: 'Its id in SCIM, if it is provisioned.' }),
  overageAt: time.optional().meta({ description: 'Its last sign-in, if Entra ID left the groups out then.' }),
});

export const domainsBody = z.strictObject({ domains: listOf(text, MOST_DOMAINS) });

export const scimOmission = z.strictObject({
  at: time,
  name: text.meta({ description: "The user, or the group's role." }),
  what: text,
  reason: text,
});
