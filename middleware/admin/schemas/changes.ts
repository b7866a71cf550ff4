import { z } from 'zod';
import { LIMITS } from '../../../src/base/limits';
import { ATTRIBUTE_LIMITS, type AttributeValue } from '../../../src/policy/conditions';
import {
  anyName,
  condition,
  grantedName,
  holderName,
  label,
  listOf,
  nameOf,
  tenantName,
  time,
  trustType,
} from './fields';

export const grantFields = { what: grantedName, to: holderName, expiresAt: time.optional(), when: condition };

export const trustFields = {
  scope: listOf(anyName, LIMITS.namesInScope)
    .optional()
    .meta({ description: "The trustor's own names that the trust covers. Without it, all; empty, none." }),
  expiresAt: time.optional(),
  suspended: z.boolean().optional(),
  when: condition,
};

const someNames = listOf(anyName, LIMITS.namesInScope);

export const trustUpdateFields = {
  ...trustFields,
  scope: someNames.nullable().optional().meta({ description: 'Replaces it whole. With null the trust covers all.' }),
  addToScope: someNames.optional(),
  removeFromScope: someNames.optional(),
  expiresAt: time.nullable().optional().meta({ description: 'null lifts it.' }),
};

export const userFields = {
  label: label.nullable().optional(),
  // The library checks them. A record of zod's would drop the key __proto__ in silence.
  attributes: z
    .custom<Record<string, AttributeValue>>()
    .optional()
    .meta({ type: 'object', description: 'Replaces them all. Each is a text, a number, a flag or a list of texts.' }),
  suspended: z.boolean().optional(),
};

export const sharingFields = { names: listOf(z.string(), ATTRIBUTE_LIMITS.attributes) };

export const settingFields = {
  requireConsent: z.boolean().optional(),
  redirectUris: listOf(z.string(), LIMITS.redirectUris).optional(),
};

export const change = z.discriminatedUnion('op', [
  z.strictObject({ op: z.enum(['create', 'remove']), name: anyName }),
  z.strictObject({ op: z.literal('grant'), ...grantFields }),
  z.strictObject({ op: z.literal('revoke'), what: grantedName, from: holderName }),
  z.strictObject({ op: z.literal('trust'), trustee: tenantName, type: trustType, ...trustFields }),
  z.strictObject({ op: z.literal('updateTrust'), trustee: tenantName, type: trustType, ...trustUpdateFields }),
  z.strictObject({ op: z.literal('updateUser'), user: nameOf('user'), ...userFields }),
  z.strictObject({ op: z.literal('shareAttributes'), partner: tenantName, ...sharingFields }),
  z.strictObject({
    op: z.literal('endMemberships'),
    partner: tenantName,
    user: nameOf('user').optional(),
    role: nameOf('role').optional(),
  }),
  z.strictObject({ op: z.literal('untrust'), trustee: tenantName, type: trustType }),
  z.strictObject({ op: z.enum(['accept', 'decline']), trustor: tenantName, type: trustType }),
  z.strictObject({ op: z.literal('configure'), ...settingFields }),
]);

const { $schema, ...describedChange } = z.toJSONSchema(change, { io: 'input', unrepresentable: 'any' });

/** Its items are left for the route to check against `change` in slices, since there may be very many. */
export const batch = z
  .custom<unknown[]>(Array.isArray, 'It must be a list of changes.')
  .meta({ type: 'array', items: describedChange });
