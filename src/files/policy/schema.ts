import { z } from 'zod';
import { TRUST_TYPES } from '../../policy/facts/facts';
import type { FieldType } from '../../policy/kinds/kind';
import { FILE_LISTS } from '../../policy/kinds/table';

export const FILE_VERSION = 1;

// The reader takes its keys from here, and leaves the values to the checks that every other input goes through.

/** An editor takes a bare 007 or true for a number or a flag; cttm keeps the text. */
const text = z.union([z.string().min(1), z.number(), z.boolean()]);
const tenant = text.describe("A tenant's name.");
const fullName = (sigils: string): z.ZodString => z.string().regex(new RegExp(`[${sigils}][A-Za-z0-9][\\w.-]*$`));
const oneOrMore = <T extends z.ZodType>(item: T): z.ZodUnion<[T, z.ZodArray<T>]> => z.union([item, z.array(item)]);
const time = z.string().describe('A day, or a time with its zone: 2030-06-01 or 2030-06-01T12:00:00Z.');
const type = z
  .enum(TRUST_TYPES)
  .describe('alpha: the trustor gives. beta: the trustee gives. gamma: the trustee takes.');

const when = z.string().optional().describe('A condition in CEL, such as: resource.owner == user.name');
const attribute = z.union([z.string(), z.number(), z.boolean(), z.array(text)]);

export const binding = z.strictObject({ provider: text, id: text });

export const boundUser = z.strictObject({
  name: text,
  subject: text.optional().describe("The identity at the tenant's provider that this user is bound to."),
  bindings: z.array(binding).optional().describe('Digests of the stable ids that this user is bound to, as exported.'),
  label: text.optional().describe('For people to read.'),
  attributes: z.record(z.string(), attribute).optional().describe("Replaces all of the user's attributes."),
  suspended: z.boolean().optional(),
});

export const ownRole = z.strictObject({
  name: text,
  own: z.boolean().optional().describe("It is the tenant's own role, though the catalog has one of that name."),
});

const granted = z.array(z.union([text, z.strictObject({ name: text, when })])).optional();

const resourceType = z.strictObject({
  permissions: z.array(text).optional().describe('The permissions that are about it.'),
  id: z.string().optional().describe('The field that holds its id. By default _id.'),
  tenant: z.string().optional().describe("The field that holds its tenant's name. By default tenant."),
  in: z.record(z.string(), z.string()).optional().describe('For each type that it lies in, the field with the ids.'),
});

export const catalog = z.strictObject({
  version: z.int().min(0).optional().describe('A catalog with a lower version than the stored one changes nothing.'),
  permissions: granted,
  resources: z.record(z.string(), resourceType).optional().describe('The kinds of things that a role can be held on.'),
  roles: z.record(z.string(), z.strictObject({ inherits: granted, permissions: granted })).optional(),
});

export const grant = z.strictObject({
  what: oneOrMore(fullName('#%')).describe(
    'Roles (name#tenant, or name@type:id#tenant on a resource) or permissions (name%tenant).',
  ),
  to: oneOrMore(fullName('@#')).describe('Users (name@tenant) or roles (name#tenant).'),
  expiresAt: time.optional(),
  via: type.optional().describe('The type of the trust that a grant between tenants rests on.'),
  byRule: z.boolean().optional().describe('A membership that a sign-in rule made, and may take away.'),
  when,
});

const FIELD_SCHEMAS: Record<FieldType, z.ZodType> = {
  tenant,
  trustType: type,
  scope: z
    .array(fullName('@#%'))
    .optional()
    .describe("The trustor's own names that the trust covers. Without it, all; [] covers none."),
  expiry: time.optional(),
  flag: z.boolean().optional(),
  condition: when,
  answer: z.enum(['accepted', 'declined']),
  attributeNames: z.array(text),
};

/** The lists that the kinds of fact describe, each with the schema of an entry. */
export const LISTS = FILE_LISTS.map((list) => {
  const fields = Object.entries(list.fields) as [name: string, type: FieldType][];
  const schema = z.strictObject(Object.fromEntries(fields.map(([name, type]) => [name, FIELD_SCHEMAS[type]])));
  return { ...list, fields, schema };
});
export type List = (typeof LISTS)[number];

const lists: object = Object.fromEntries(
  LISTS.map(({ key, schema, description }) => [key, z.array(schema).optional().describe(description)]),
);

const values = oneOrMore(text).optional();

export const roleRule = z.strictObject({
  attribute: text.optional(),
  equals: values,
  notEquals: values,
  role: fullName('#'),
});

export const signInRule = z.strictObject({ attribute: text, equals: values, notEquals: values });

export const saml = z.strictObject({
  metadata: z.string().optional().describe("The XML of the provider's metadata."),
  metadataUrl: z.string().optional().describe('In place of metadata: where to fetch it.'),
  entityId: z.string().optional(),
  allowUnsolicited: z.boolean().optional(),
});

export const oidc = z.strictObject({
  issuer: z.string(),
  clientId: text,
  scopes: z.array(text).optional(),
  userInfo: z.boolean().optional(),
  endSession: z.boolean().optional(),
});

export const attributeSource = z.strictObject({ from: text, list: z.boolean().optional() });

export const sso = z.strictObject({
  saml: saml.optional(),
  oidc: oidc.optional().describe('The client secret is never in a file. A stored one stays.'),
  userAttribute: text.optional(),
  createUsers: z.boolean().optional(),
  signInRules: z.array(signInRule).optional().describe('A person must match all of these to sign in.'),
  roleRules: z.array(roleRule).optional(),
  lapseAfterMs: z
    .number()
    .optional()
    .describe('A membership that a rule made lapses this long after the last sign-in.'),
  attributes: z
    .union([z.array(text), z.record(z.string(), z.union([text, attributeSource]))])
    .optional()
    .describe("The attributes to keep: the provider's names, or a map from our name to the provider's."),
});

export const part = z.strictObject({
  requireConsent: z.boolean().optional().describe("Whether others' trusts in this tenant wait for its acceptance."),
  redirectUris: z.array(z.string()).optional().describe("Where this tenant's apps take a browser back from sign-in."),
  sponsor: tenant.optional().describe('For a self-service tenant: the tenant whose quota it counts against.'),
  users: z.array(z.union([text, boundUser])).optional(),
  roles: z.array(z.union([text, ownRole])).optional(),
  permissions: z.array(text).optional(),
  ...lists,
  grants: z.array(grant).optional().describe('The grants that this tenant issues.'),
  domains: z
    .array(z.string())
    .optional()
    .describe('The e-mail domains that lead here. Only the operator changes them.'),
  sso: sso.optional().describe("How this tenant's users sign in."),
});

export const test = z.strictObject({
  user: oneOrMore(fullName('@')),
  allow: oneOrMore(fullName('%')).optional().describe('Permissions that the user must hold.'),
  deny: oneOrMore(fullName('%')).optional().describe('Permissions that the user must not hold.'),
  at: time.optional(),
  resource: z.record(z.string(), z.unknown()).optional().describe('For conditions to read.'),
  context: z.record(z.string(), z.unknown()).optional().describe('For conditions to read.'),
});

export const policyFile = z
  .strictObject({
    version: z.literal(FILE_VERSION),
    $schema: z.string().optional(),
    trustTypes: z.array(type).optional().describe('The types of trust that are on.'),
    catalog: catalog.optional().describe('The permissions and roles that every tenant has.'),
    tenants: z.record(z.string(), part).optional(),
    deletedTenants: z.array(tenant).optional().describe('Tenants that must not exist. Deleting one needs --prune.'),
    tests: z.array(test).optional().describe('Assertions for `cttm test`.'),
  })
  .meta({ title: 'cttm policy file' });

/** The content of policy.schema.json. */
export function jsonSchema(): object {
  return z.toJSONSchema(policyFile, { target: 'draft-7' });
}
