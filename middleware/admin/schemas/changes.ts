import { z } from 'zod';
import { LIMITS } from '../../../src/base/limits';
import { anyName, grantedName, holderName, listOf, tenantName, time, trustType } from './fields';

export const grantFields = { what: grantedName, to: holderName, expiresAt: time.optional() };

export const trustFields = {
  scope: listOf(anyName, LIMITS.namesInScope)
    .optional()
    .meta({ description: "The trustor's own names that the trust covers. Without it, all; empty, none." }),
  expiresAt: time.optional(),
  suspended: z.boolean().optional(),
};

export const settingFields = { requireConsent: z.boolean().optional() };

export const change = z.discriminatedUnion('op', [
  z.strictObject({ op: z.enum(['create', 'remove']), name: anyName }),
  z.strictObject({ op: z.literal('grant'), ...grantFields }),
  z.strictObject({ op: z.literal('revoke'), what: grantedName, from: holderName }),
  z.strictObject({ op: z.literal('trust'), trustee: tenantName, type: trustType, ...trustFields }),
  z.strictObject({ op: z.literal('untrust'), trustee: tenantName, type: trustType }),
  z.strictObject({ op: z.enum(['accept', 'decline']), trustor: tenantName, type: trustType }),
  z.strictObject({ op: z.literal('configure'), ...settingFields }),
]);

const { $schema, ...describedChange } = z.toJSONSchema(change, { io: 'input' });

/** Its items are left for the route to check against `change` in slices, since there may be very many. */
export const batch = z
  .custom<unknown[]>(Array.isArray, 'It must be a list of changes.')
  .meta({ type: 'array', items: describedChange });
