import { z } from 'zod';
import { ERROR_CODES } from '../../../src/base/errors';
import { TRUST_TYPES } from '../../../src/policy/facts/facts';
import { TRUST_STATES } from '../../../src/policy/facts/trusts';

const text = z.string();
const texts = z.array(text);
const time = z.iso.datetime();
const type = z.enum(TRUST_TYPES);
export const count = z.int().min(0);

export function pageOf<Item extends z.ZodType>(
  item: Item,
): z.ZodObject<
  { items: z.ZodArray<Item>; next: z.ZodOptional<z.ZodString>; total: z.ZodOptional<z.ZodInt> },
  z.core.$strict
> {
  const next = text.optional().meta({ description: 'Pass it as `after`. The last page has none.' });
  return z.strictObject({ items: z.array(item), next, total: count.optional() });
}

export const hidden = z
  .strictObject({ tenant: text, count })
  .meta({ id: 'Hidden', description: 'Stands for names that are not shown, or are past the length of a list.' });
const someNames = z.array(z.union([text, hidden]));

export const me = z.strictObject({
  user: text.optional(),
  operator: z.boolean(),
  selfService: z.boolean(),
  loginUrl: text.optional(),
  logoutUrl: text.optional().meta({ description: 'The page at which this caller signs out.' }),
});

export const tenant = z.strictObject({
  name: text,
  requireConsent: z.boolean(),
  redirectUris: texts.optional(),
  mayManage: z.boolean(),
  trustTypes: z.array(type),
  counts: z.record(z.enum(['users', 'roles', 'permissions', 'grants', 'trusts', 'keys']), count),
});

export const names = pageOf(text);
export const siftedNames = names.extend({
  hidden: z.array(hidden),
  conditional: someNames.optional().meta({ description: 'What holds only under a condition. It is not in `items`.' }),
});

const grant = z.strictObject({
  what: text,
  to: text,
  issuer: text,
  via: type.optional().meta({ description: 'The type of the trust that it rests on, if it crosses.' }),
  expiresAt: time.optional(),
  byRule: z.literal(true).optional().meta({ description: 'A sign-in rule made this membership.' }),
  when: text.optional(),
  inCatalog: z.literal(true).optional().meta({ description: 'Every tenant has this grant from the catalog.' }),
});

const trustRef = z.strictObject({ trustor: text, trustee: text, type });
const trust = trustRef.extend({
  scope: texts.optional(),
  expiresAt: time.optional(),
  suspended: z.boolean(),
  when: text.optional(),
});
const answer = z.enum(['accepted', 'declined']);
const state = z.enum(TRUST_STATES);

const obstacle = z
  .enum([
    'grant_expired',
    'trust_missing',
    ...state.exclude(['live']).options.map((each) => `trust_${each}` as const),
    'no_third_trust',
    'returns_to_start',
    'administration_crosses',
    'condition_failed',
  ])
  .meta({ id: 'Obstacle' });

export const listedGrant = grant.extend({ inForce: z.boolean(), obstacle: obstacle.optional() });
export const listedTrust = trust.extend({ issuer: text, state, answer: answer.optional(), grants: count });
export const listedAnswer = trustRef.extend({ answer, stated: z.boolean() });

export const key = z.strictObject({
  id: text,
  user: text,
  label: text.optional(),
  roles: texts.optional(),
  issuedBy: text.optional(),
  createdAt: time,
  expiresAt: time.optional(),
});

export const scimKey = key.omit({ user: true, roles: true });
export const scimGroup = z.strictObject({ id: text, displayName: text, role: text });

const isSo = z.literal(true).optional();

export const user = z.strictObject({
  name: text,
  label: text.optional(),
  attributes: z.record(text, z.union([text, z.number(), z.boolean(), texts])).optional(),
  suspended: isSo,
});
export const member = z.strictObject({
  user: text,
  roles: texts,
  conditional: texts.optional(),
  label: text.optional(),
  suspended: isSo,
});
export const sharing = z.strictObject({ tenant: text, partner: text, names: texts });
export const invitation = z.strictObject({
  id: text,
  role: text,
  maker: text.optional(),
  createdAt: time,
  expiresAt: time,
});

const granted = z.array(z.union([text, z.strictObject({ name: text, when: text })])).optional();
export const catalog = z.strictObject({
  version: count,
  permissions: texts,
  roles: z.record(text, z.strictObject({ inherits: granted, permissions: granted })),
});
export const tenantCatalog = catalog.extend({
  own: texts.optional().meta({ description: "The tenant's own roles that bear a name of the catalog." }),
});

const fact = z
  .discriminatedUnion('kind', [
    z.strictObject({
      kind: z.literal('tenant'),
      name: text,
      requireConsent: z.boolean(),
      redirectUris: texts.optional(),
    }),
    z.strictObject({ kind: z.enum(['role', 'permission']), name: text, adopted: isSo }),
    user.extend({ kind: z.literal('user') }),
    catalog.extend({ kind: z.literal('catalog') }),
    sharing.extend({ kind: z.literal('sharing') }),
    invitation.extend({ kind: z.literal('invitation') }),
    grant.extend({ kind: z.literal('grant') }),
    trust.extend({ kind: z.literal('trust') }),
    trustRef.extend({ kind: z.literal('answer'), answer }),
    key.extend({ kind: z.literal('key') }),
    z.strictObject({ kind: z.literal('sso'), tenant: text }),
    z.strictObject({ kind: z.enum(['binding', 'scimTombstone']), user: text, renamed: isSo }),
    z.strictObject({ kind: z.literal('scimKeys'), tenant: text, keys: z.array(scimKey) }),
    z.strictObject({
      kind: z.literal('scimResource'),
      id: text,
      name: text,
      knownAs: text,
      active: z.boolean().optional(),
    }),
    z.strictObject({ kind: z.literal('domain'), domain: text, tenant: text }),
  ])
  .meta({ id: 'Fact' });

export const effect = z
  .strictObject({ before: fact.optional(), after: fact.optional() })
  .meta({ id: 'Effect', description: 'What a change did to one fact: made it, deleted it, or replaced it.' });

const warnings = texts.optional().meta({ description: 'Such as that the provider can bring a removed user back.' });

export const committed = z
  .strictObject({
    revision: count,
    changed: z.boolean().meta({ description: 'False if all was as asked already.' }),
    everywhere: z.boolean().optional().meta({ description: 'With `wait`: whether every process has it.' }),
    warnings,
  })
  .meta({ id: 'Committed' });

export const preview = z
  .strictObject({
    revision: count,
    warnings,
    access: z.array(
      z.strictObject({
        users: someNames,
        gains: someNames,
        loses: someNames,
        conditional: z.strictObject({ gains: someNames, loses: someNames }).optional(),
      }),
    ),
    deletedGrants: z.array(grant),
    keysLeft: z
      .array(z.union([key.extend({ kind: z.literal('key') }), scimKey.extend({ kind: z.literal('scimKey') })]))
      .optional()
      .meta({ description: 'Keys that go on working, though whoever issued them no longer manages the tenant.' }),
    effects: z.array(effect),
    otherEffects: z.array(hidden),
    totals: z.strictObject({
      usersGaining: count,
      usersLosing: count,
      usersGainingConditionally: count.optional(),
      usersLosingConditionally: count.optional(),
      deletedGrants: count,
      keysLeft: count.optional(),
      effects: count,
    }),
  })
  .meta({ id: 'Preview' });

/** What a change gives. */
export const changed = z.union([committed, preview]);

const link = grant
  .extend({
    trust: trust.omit({ scope: true }).extend({ state }).optional(),
    obstacle: obstacle.optional(),
    failed: text.optional(),
  })
  .meta({ id: 'Link' });
const chain = z.array(z.union([link, hidden]));

export const explanation = z.strictObject({ allowed: z.boolean(), chain, reason: text, blocked: chain.optional() });

export const reviewItem = grant.pick({ what: true, expiresAt: true, when: true }).extend({
  partner: text,
  direction: z.enum(['inbound', 'outbound']),
  to: text.optional().meta({ description: 'None where it is granted straight to the users.' }),
  trust: trust.omit({ scope: true }).optional().meta({ description: 'A membership needs none.' }),
  access: z.array(z.strictObject({ users: someNames, holds: someNames, conditional: someNames })),
});

export const auditEntry = z.strictObject({
  revision: count,
  at: time,
  action: text,
  tenant: text.optional().meta({ description: 'The tenant that acted.' }),
  actor: z.union([text, hidden]).optional().meta({ description: 'The user who asked; none for the operator.' }),
  keyId: text.optional(),
  effects: z.array(effect),
  otherEffects: z.array(hidden),
});

export const problem = z.strictObject({
  type: text,
  title: text,
  status: z.int(),
  code: z.enum([...ERROR_CODES, 'unauthenticated']),
  detail: text,
  index: count.optional().meta({ description: 'In a batch, the place of the refused change, from 0.' }),
  outcome: z.literal('unknown').optional().meta({ description: 'The change may or may not have been made.' }),
});
