import { z } from 'zod';
import { readTrustType } from '../../../src/policy/facts/trusts';
import { CONDITION_LIMITS } from '../../../src/policy/conditions';
import { TRUST_TYPES } from '../../../src/policy/facts/facts';
import { LIMITS } from '../../../src/base/limits';
import {
  localOf,
  LONGEST_NAME,
  type NameKind,
  readName,
  readTenantName,
  SIGILS,
} from '../../../src/policy/facts/names';
import { readTime } from '../../../src/base/values';

// What makes a name or a time well-formed is the policy's to say. These schemas ask it, and describe it.

/** The most items in a page. Longer ones would hold up the event loop while they are written out. */
const LONGEST_PAGE = 10_000;

const TENANT = `[A-Za-z0-9][A-Za-z0-9._-]{0,${LIMITS.tenantName - 1}}`;

const EXAMPLES: Record<NameKind, string> = { user: 'bob@UTSA', role: 'customer#AVIS', permission: 'discount%AVIS' };

/** The message with which one of the policy's readers refuses a value, if it does. */
function faultOf(read: (value: unknown) => unknown, value: unknown): string | undefined {
  try {
    read(value);
  } catch (error) {
    return (error as Error).message;
  }
}

function textReadBy(read: (value: unknown) => unknown): z.ZodString {
  return z.string().check(({ value, issues }) => {
    const message = faultOf(read, value);
    if (message) issues.push({ code: 'custom', message, input: value });
  });
}

/** Ends at the first fault. Zod would word one for each item, and only then look at the length. */
export function listOf<Item extends z.ZodType>(item: Item, most: number): z.ZodType<z.output<Item>[]> {
  return z.preprocess((value, { issues }) => {
    if (!Array.isArray(value)) return value;
    if (value.length > most) {
      issues.push({ code: 'too_big', origin: 'array', maximum: most, inclusive: true, input: value });
      return [];
    }
    const faulty = value.findIndex((each) => !item.safeParse(each).success);
    return faulty < 0 ? value : value.slice(0, faulty + 1);
  }, z.array(item).max(most));
}

export const tenantName = textReadBy(readTenantName).meta({ pattern: `^${TENANT}$`, examples: ['AVIS'] });

/** Describes a name without its tenant. */
function localPattern(kind: NameKind): string {
  const never = `\\x00-\\x1f\\x7f-\\x9f${kind === 'user' ? '' : Object.values(SIGILS).join('')}`;
  return `[^\\s${never}]([^${never}]{0,${LIMITS.name - 2}}[^\\s${never}])?`;
}

/** A full name of one of some kinds. */
export function nameOf(...kinds: NameKind[]): z.ZodString {
  return textReadBy((value) => readName(value, kinds)).meta({
    pattern: `^(${kinds.map((kind) => localPattern(kind) + SIGILS[kind]).join('|')})${TENANT}$`,
    examples: kinds.map((kind) => EXAMPLES[kind]),
  });
}

export const anyName = nameOf('user', 'role', 'permission');
export const grantedName = nameOf('role', 'permission');
export const holderName = nameOf('user', 'role');

/** A name in a path. The route checks it once the tenant is added. */
export function localNameOf(kind: NameKind): z.ZodString {
  return z.string().meta({
    description: 'The name without its tenant.',
    pattern: `^${localPattern(kind)}$`,
    examples: [localOf(EXAMPLES[kind])],
  });
}

export const trustType = z.enum(TRUST_TYPES, { error: ({ input }) => faultOf(readTrustType, input) });

export const time = textReadBy((value) => readTime(value, 'A time')).meta({
  anyOf: [{ format: 'date-time' }, { format: 'date' }],
  examples: ['2030-06-01T00:00:00Z'],
});

export const dryRun = z.boolean().optional().meta({ description: 'Change nothing, and tell what would happen.' });

/** `true` or `false` in a query. The key alone, and `1`, mean true. */
export const flag = z.preprocess(
  (text) =>
    ['true', '1', ''].includes(text as string) ? true : ['false', '0'].includes(text as string) ? false : text,
  z.boolean(),
);

/** A whole number in a query or a path. */
export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): z.ZodType<number> {
  return z.preprocess(
    (text) => (typeof text === 'string' && /^\d+$/.test(text) ? Number(text) : text),
    z.int().min(least).max(most),
  );
}

export const paging = {
  limit: wholeNumber(1, LONGEST_PAGE).optional().meta({ description: 'The most items to give. By default 1,000.' }),
  after: z
    .string()
    .max(3 * LONGEST_NAME)
    .optional()
    .meta({ description: 'The `next` of the page before.' }),
};

/** The query of a list that can be searched. */
export const searching = {
  ...paging,
  q: z.string().max(LONGEST_NAME).optional().meta({ description: 'Only items that hold this text, in any case.' }),
  total: flag.optional().meta({ description: 'Also count the items on all pages.' }),
};

export const byMatch = z.enum(['match']).optional().meta({ description: 'Puts the best matches of `q` first.' });

export const secretId = z.string().meta({ pattern: '^[0-9a-f]{16}$' });

/** The library checks it, and says where it is wrong. */
export const condition = z
  .string()
  .optional()
  .meta({
    maxLength: CONDITION_LIMITS.length,
    description: 'A condition in CEL. Left out, the old one stays; `true` lifts it.',
    examples: ['resource.owner == user.name'],
  });

export const label = z.string().meta({ maxLength: LIMITS.label, pattern: '^[^\\x00-\\x1f\\x7f-\\x9f]*$' });

/** An object, written as JSON in a query. */
export const jsonObject = z
  .string()
  .transform((text, { issues }): object => {
    try {
      const value: unknown = JSON.parse(text);
      if (typeof value === 'object' && value !== null && !Array.isArray(value)) return value;
    } catch {
      // Its message would repeat the text.
    }
    issues.push({
      code: 'custom',
      message: 'It must be an object in JSON, such as {"owner":"bob@UTSA"}.',
      input: text,
    });
    return z.NEVER;
  })
  .meta({ description: 'An object in JSON, for conditions to read.' });

export const asCsv = z.enum(['json', 'csv']).optional().meta({ description: 'With csv, the whole list as one file.' });
