// The sign-in settings as the admin API takes them, and all that is told of sign-in.
import { listUpTo, shapeOf } from '../../base/inputs';
import { FAILURE_CAUSES } from '../../federation/failure';
import { SSO_LIMITS } from '../../federation/limits';
import { roleName } from '../operations/fields';
import { texts } from '../operations/outputs';
import type { ShownSsoOptions } from '../../federation/options';
import {
  count,
  described,
  flag,
  list,
  object,
  oneOf,
  optional,
  record,
  text,
  time,
  titled,
  type TypeOf,
  union,
} from '../../base/shapes';

const line = shapeOf<string>({ type: 'string', minLength: 1, maxLength: SSO_LIMITS.text });

const values = shapeOf<string | readonly string[]>(union(line, listUpTo(SSO_LIMITS.ruleValues, line)).schema, {
  advice: 'Give a text, or a list of texts.',
});

const signInRule = object({
  attribute: line,
  equals: optional(values, 'The attribute has this value, or one of these.'),
  notEquals: optional(values, 'The attribute has a value, and none of these.'),
});

const roleRule = described(
  object({ ...signInRule.fields, attribute: optional(line), role: roleName }),
  'Makes whoever matches a member. With only a role, it matches everyone.',
);

const saml = object({
  metadata: optional(text, "The provider's metadata: its text, or its bytes in base64."),
  metadataUrl: optional(line, 'In place of metadata: where to fetch it, now and later.'),
  entityId: optional(line, 'Which provider, where the metadata holds several.'),
  allowUnsolicited: optional(flag, 'Accept sign-ins that start at the provider.'),
});

const oidc = object({
  issuer: line,
  clientId: line,
  scopes: optional(listUpTo(SSO_LIMITS.scopes, line)),
  userInfo: optional(flag, 'Ask UserInfo for more claims. By default true.'),
  endSession: optional(flag, 'Sign out at the provider too. By default true.'),
});

// Opaque, since a refusal by its type would quote it.
const clientSecret = optional(
  shapeOf<string>({ type: 'string', writeOnly: true }, { isOpaque: true }),
  'Left out, the stored one stays for as long as issuer and clientId do.',
);

const attributeMap = record(union(line, object({ from: line, list: optional(flag) })));

const attributes = shapeOf<string[] | TypeOf<typeof attributeMap>>(union(texts, attributeMap).schema, {
  advice: "Give a list of the provider's names, or a map from our name to the provider's or to { from, list }.",
});

export const ssoSettings = {
  saml: optional(saml),
  oidc: optional(object({ ...oidc.fields, clientSecret })),
  userAttribute: optional(line, 'Names the user. By default the NameID, or `sub`.'),
  createUsers: optional(flag, 'Create a user at their first sign-in. By default true.'),
  signInRules: optional(listUpTo(SSO_LIMITS.signInRules, signInRule), 'A person must match all of these to sign in.'),
  roleRules: optional(listUpTo(SSO_LIMITS.roleRules, roleRule)),
  lapseAfterMs: optional(
    shapeOf<number>({ type: 'integer' }),
    'A membership that a rule made lapses this long after the last sign-in.',
  ),
  attributes: optional(attributes, 'The attributes that each sign-in stores on the user.'),
};

export const shownSettings = object({ ...ssoSettings, oidc: optional(oidc), attributes: optional(attributeMap) });

export const shownProvider = object({
  protocol: oneOf('saml', 'oidc'),
  /** The entity id, or the issuer. */
  id: text,
  signOnUrl: optional(text),
  logoutUrl: optional(text),
  certificates: optional(list(object({ subject: text, fingerprint: text, expiresAt: time }))),
  hasClientSecret: optional(flag),
});

export const warnings = described(texts, 'What may go wrong with settings that were accepted.');

const setUp = object({
  // The library's type for them is that of the options of `configureSso`.
  settings: optional(
    shapeOf<ShownSsoOptions>(shownSettings.schema),
    'The body that sets these again. Absent if there are none.',
  ),
  provider: optional(shownProvider),
});

export const ssoSummary = object({
  ...setUp.fields,
  domains: optional(texts, 'The e-mail domains that the operator has confirmed, if any.'),
  warnings,
});

export const signInChange = object({ before: setUp, after: setUp, secretChanges: flag });

export const serviceAddresses = object({
  entityId: text,
  acsUrl: text,
  logoutUrl: text,
  redirectUri: text,
  backChannelLogoutUrl: text,
  loginUrl: text,
});

export const shownAttributes = object({
  /** The NameID, or the `sub` claim. */
  nameId: optional(text),
  nameIdFormat: optional(text),
  /** `count` is the number of values that came, which may be more than are kept. */
  attributes: list(object({ name: text, values: texts, count })),
});

const anyAttributes = { ...shownAttributes.fields, attributes: optional(shownAttributes.fields.attributes) };

export const shownFailure = titled(
  'SignInFailure',
  object({
    ...anyAttributes,
    reference: text,
    at: time,
    cause: oneOf(...FAILURE_CAUSES),
    message: text,
    /** For `other_person`: the user that an admin may unbind. */
    user: optional(text),
  }),
);

export const ssoTestResult = object({
  ...anyAttributes,
  state: oneOf('waiting', 'passed', 'failed'),
  /** Why it failed. */
  message: optional(text),
  /** Who the person would be, with the roles that the rules would give. */
  user: optional(text),
  roles: optional(texts),
  warnings: optional(texts),
  /** Whether that user could then change the tenant. */
  mayManage: optional(flag, 'Whether that user could then change the tenant.'),
});

export const diagnostics = object({
  failures: list(shownFailure),
  lastSignIn: optional(object({ ...shownAttributes.fields, at: time, user: text, roles: texts, warnings: texts })),
  overages: optional(
    list(object({ user: text, at: time })),
    'Users whose groups Entra ID left out at their last sign-in, if any.',
  ),
});

export const shownSsoUser = object({
  user: text,
  label: optional(text),
  /** Whether it is bound to a stable id at the present provider. */
  isBound: described(flag, 'Whether it is bound to a stable id at the present provider.'),
  suspendedBy: optional(oneOf('admin', 'provisioning')),
  /** Its id in SCIM, if it is provisioned. */
  scimId: optional(text, 'Its id in SCIM, if it is provisioned.'),
  overageAt: optional(time, 'Its last sign-in, if Entra ID left the groups out then.'),
});
