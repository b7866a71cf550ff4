import type { Request } from 'express';
import { z } from 'zod';
import { CttmError, quote } from '../../src/base/errors';
import { decode } from '../http/decode';
import type { Route } from './route';
import { dryRun, flag } from './schemas/fields';

export interface InputSchemas {
  params: z.ZodObject;
  query: z.ZodObject;
  /** None for a read. */
  body?: z.ZodType;
}

const CHANGE_QUERY = {
  dryRun: flag.optional().meta({ description: dryRun.description }),
  force: flag.optional().meta({ description: 'Go ahead even if the tenant is left with no admin.' }),
  wait: z.enum(['everywhere']).optional().meta({ description: 'Answer once no process can decide without it.' }),
};

/** A route's own schemas, with what every change takes. */
export function inputSchemasOf({ method, params = {}, query = {}, body = z.strictObject({}) }: Route): InputSchemas {
  if (method === 'GET') return { params: z.object(params), query: z.strictObject(query) };
  return {
    params: z.object(params),
    query: z.strictObject({ ...query, ...CHANGE_QUERY }),
    body: body instanceof z.ZodObject ? body.safeExtend({ dryRun }) : body,
  };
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

/** Read from the URL, since the host chooses what `req.query` makes of it. */
export function queryOf({ url }: Request): Record<string, string> {
  const query = new Map<string, string>();
  const pairs = url.includes('?') ? url.slice(url.indexOf('?') + 1).split('&') : [];
  for (const pair of pairs.filter(Boolean)) {
    const [key = '', ...value] = pair.replaceAll('+', ' ').split('=').map(decode);
    if (query.has(key)) throw new CttmError('invalid', `${quote(key)} is in the query twice. Give it once.`);
    query.set(key, value.join('='));
  }
  return Object.fromEntries(query);
}

export function ifRevisionOf({ headers }: Request): number | undefined {
  const tag = headers['if-match'];
  if (tag === undefined || tag === '*') return undefined;
  // A proxy that compresses makes an ETag weak.
  const found = /^(?:(?:W\/)?"(\d{1,15})"|(\d{1,15}))$/.exec(tag);
  if (found) return Number(found[1] ?? found[2]);
  throw new CttmError('invalid', `If-Match must be one ETag or revision, such as "42", not ${quote(tag)}.`);
}
