// Checks what a request holds against a shape, and says where in it a fault lies.
import { z } from 'zod';
import { CttmError, quote } from '../../src/base/errors';
import { checksOf, type HttpChecks } from '../../src/base/inputs';
import type { JsonSchema } from '../../src/base/shapes';
import { catalog, policyFile } from '../../src/files/policy/schema';

export const PARTS_OF_FILE = {
  catalog,
  // Wrapped, since an object would be offered `dryRun` as a key, and a policy file has none.
  tenants: z.lazy(() => policyFile.pick({ version: true, tenants: true }).required()),
};

/** The keywords that are checked here. The others only describe, and the library checks them. */
interface Keywords {
  type?: string;
  enum?: string[];
  anyOf?: JsonSchema[];
  oneOf?: JsonSchema[];
  minimum?: number;
  maximum?: number;
  maxLength?: number;
  items?: JsonSchema;
  maxItems?: number;
  properties?: Record<string, JsonSchema>;
  required?: string[];
  additionalProperties?: JsonSchema | false;
}

/** The message with which the library refuses a value, if it does. */
function faultOf({ check }: HttpChecks, value: unknown): string | undefined {
  try {
    check?.(value);
  } catch (error) {
    return (error as Error).message;
  }
}

/** Ends at the first fault. Zod would word one for each item, and only then look at the length. */
function listOf(item: z.ZodType, most: number): z.ZodType {
  return z.preprocess((value, { issues }) => {
    if (!Array.isArray(value)) return value;
    if (value.length > most) {
      issues.push({ code: 'too_big', origin: 'array', maximum: most, inclusive: true, input: value });
      return [];
    }
    const faulty = value.findIndex((each) => !item.safeParse(each).success);
    return faulty < 0 ? value : value.slice(0, faulty + 1);
  }, z.array(item));
}

const jsonText = z.string().transform((text, { issues }): object => {
  try {
    const value: unknown = JSON.parse(text);
    if (typeof value === 'object' && value !== null && !Array.isArray(value)) return value;
  } catch {
    // Its message would repeat the text.
  }
  issues.push({ code: 'custom', message: 'It must be an object in JSON, such as {"owner":"bob@UTSA"}.', input: text });
  return z.NEVER;
});

function textOf({ enum: choices, maxLength = Infinity }: Keywords, checks: HttpChecks): z.ZodType {
  if (choices) return z.enum(choices, { error: ({ input }) => faultOf(checks, input) });
  if (checks.isJsonText) return jsonText;
  if (checks.checksLength) return z.string().max(maxLength);
  return z.string().check(({ value, issues }) => {
    const message = faultOf(checks, value);
    if (message) issues.push({ code: 'custom', message, input: value });
  });
}

/** In a query, the key alone and `1` mean true too. */
const FLAGS = new Map<unknown, boolean>(Object.entries({ true: true, 1: true, '': true, false: false, 0: false }));

const numberIn = (text: unknown): unknown => (typeof text === 'string' && /^\d+$/.test(text) ? Number(text) : text);

function unionOf({ anyOf = [], oneOf = [] }: Keywords, { toldBy, advice }: HttpChecks): z.ZodType {
  if (toldBy) return z.discriminatedUnion(toldBy, oneOf.map((each) => validatorOf(each)) as [z.ZodObject]);
  if (anyOf[1]?.type === 'null') return validatorOf(anyOf[0] as JsonSchema).nullable();
  const members = anyOf.map((each) => validatorOf(each));
  return z.union(members, { error: advice });
}

function objectOf({ properties, required = [], additionalProperties }: Keywords, isText: boolean): z.ZodType {
  if (!properties) return z.record(z.string(), validatorOf(additionalProperties || {}));
  const fields = Object.entries(properties).map(([name, field]) => {
    const validator = validatorOf(field, isText);
    return [name, required.includes(name) ? validator : validator.optional()];
  });
  return z.strictObject(Object.fromEntries(fields));
}

/** `isText` is for a path or a query, where every value arrives as text. */
export function validatorOf(schema: JsonSchema, isText = false): z.ZodType {
  const [keywords, checks] = [schema as Keywords, checksOf(schema)];
  if (checks.partOfFile) return PARTS_OF_FILE[checks.partOfFile];
  if (checks.isOpaque) {
    return z.custom((value) => !faultOf(checks, value), { error: ({ input }) => faultOf(checks, input) });
  }
  switch (keywords.type) {
    case 'string':
      return textOf(keywords, checks);
    case 'boolean':
      return isText ? z.preprocess((text) => FLAGS.get(text) ?? text, z.boolean()) : z.boolean();
    case 'integer': {
      const { minimum = -Infinity, maximum = Infinity } = keywords;
      const integer = z.int().min(minimum).max(maximum);
      return isText ? z.preprocess(numberIn, integer) : integer;
    }
    case 'array': {
      const item = validatorOf(keywords.items ?? {});
      return keywords.maxItems === undefined ? z.array(item) : listOf(item, keywords.maxItems);
    }
    case 'object':
      return objectOf(keywords, isText);
    default:
      if (keywords.anyOf ?? keywords.oneOf) return unionOf(keywords, checks);
      throw new Error(`A route takes a shape that cannot be validated: ${JSON.stringify(schema)}`);
  }
}

function inWords(issue: z.core.$ZodIssue, whole: string): string {
  const place = issue.path.length > 0 ? `${quote(z.core.toDotPath(issue.path))} in ${whole}` : whole;
  if (issue.code === 'unrecognized_keys') return `${quote(issue.keys[0])} is unknown in ${place}. ${issue.message}`;
  if (issue.code !== 'invalid_type') return `Check ${place}. ${issue.message.replace(/(?<!\.)$/, '.')}`;
  return issue.input === undefined
    ? `Give ${place}.`
    : `Check ${place}. It must be of type ${issue.expected}, not ${quote(issue.input)}.`;
}

/** Zod's own message would repeat every unknown key, however many and however long. */
const knownKeys: z.core.$ZodErrorMap = ({ code, inst }) =>
  code === 'unrecognized_keys' && inst instanceof z.ZodObject
    ? `Use only: ${Object.keys(inst.shape).join(', ') || 'nothing'}.`
    : undefined;

/** Gives what a schema makes of a value, or refuses it. `whole` names the value, as in "the body". */
export function validate<S extends z.ZodType>(schema: S, value: unknown, whole: string): z.output<S> {
  const quick = schema.safeParse(value);
  if (quick.success) return quick.data;
  const issues = schema.safeParse(value, { reportInput: true, error: knownKeys }).error?.issues ?? [];
  // A misspelt key also makes the right one missing, and the misspelling is the cause.
  const issue = (issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0]) as z.core.$ZodIssue;
  throw new CttmError(issue.code === 'too_big' ? 'limit' : 'invalid', inWords(issue, whole));
}
