import { z } from 'zod';
import type { AdminRoute } from '../../src/authority/admin/routes';
import { dryRun, tenantName } from '../../src/authority/operations/fields';
import { checksOf } from '../../src/base/inputs';
import type { Fields, JsonSchema, Shape } from '../../src/base/shapes';
import { problemDetails } from '../http/problems';
import { placesOf } from './input';
import type { AnyRoute } from './routes';
import { PARTS_OF_FILE, validatorOf } from './validation';

type Json = Record<string, unknown>;

const REFUSALS: Record<number, string> = {
  400: '`invalid`: a malformed name or value, or an unknown field.',
  401: '`unauthenticated`: nobody is signed in, or the key is not a current one.',
  403: '`forbidden`: the caller lacks the right. A missing tenant answers the same.',
  404: '`not_found`',
  409: '`no_trust`, `cycle` or `conflict`',
  412: '`conflict`: the change would no longer do what it would have done at the revision in If-Match.',
  413: '`limit`: past a limit or a quota.',
  415: '`invalid`: the body is of another media type.',
  429: '`limit`: too many requests in this minute. See Retry-After.',
  503: '`unavailable`: the store cannot be reached.',
};
const NEEDS_IN_WORDS: Record<string, string> = {
  caller: 'Needs a signed-in user or a key.',
  operator: "Needs the operator's key.",
};
const CHANGES_ONLY = [409, 412, 415];

const IF_MATCH = {
  name: 'If-Match',
  in: 'header',
  description: 'An ETag or a revision. The change is made only if it does what it would have done then.',
  schema: { type: 'string', pattern: '^("[0-9]{1,15}"|[0-9]{1,15})$' },
};

/** Writes shapes out, and gathers those that have a title. */
class Schemas {
  readonly named: Json = {};

  of({ schema }: Shape): Json {
    return JSON.parse(JSON.stringify(schema, (_, part: unknown) => this.resolved(part))) as Json;
  }

  private resolved(part: unknown): unknown {
    if (typeof part !== 'object' || part === null) return part;
    const { title, ...schema } = part as JsonSchema;
    const { partOfFile } = checksOf(part as JsonSchema);
    if (partOfFile) return this.ofFile(PARTS_OF_FILE[partOfFile]);
    if (typeof title !== 'string') return part;
    this.named[title] ??= this.of({ schema });
    return { $ref: `#/components/schemas/${title}` };
  }

  private ofFile(part: z.ZodType): Json {
    const json = JSON.stringify(z.toJSONSchema(part, { io: 'input', unrepresentable: 'any' }));
    const { $schema, $defs, ...rest } = JSON.parse(json.replaceAll('"#/$defs/', '"#/components/schemas/')) as Json;
    Object.assign(this.named, $defs);
    return part instanceof z.ZodObject
      ? { ...rest, properties: { ...(rest.properties as Json), dryRun: dryRun.schema } }
      : rest;
  }

  parameters(fields: Fields, place: 'path' | 'query'): Json[] {
    return Object.entries(fields).map(([name, field]) => {
      const { description, ...schema } = this.of(field);
      return { name, in: place, required: !field.isOptional, description, schema };
    });
  }

  /** YAML is the same data as JSON, so one schema describes both. */
  content(data: Shape, textTypes: string[] = []): Json {
    const schema = this.of(data);
    const texts = textTypes.map((type) => [type, { schema: type.endsWith('yaml') ? schema : { type: 'string' } }]);
    return { ...Object.fromEntries(texts), 'application/json': { schema } };
  }
}

function guardedOperation(route: AdminRoute, schemas: Schemas): Json {
  const { path, query, body, needsBody } = placesOf(route);
  const { needs } = route;
  const content = schemas.content(route.output, route.textOutput);
  const headers = { ETag: { description: 'The revision, for If-Match.', schema: { type: 'string' } } };
  const refusals = Object.keys(REFUSALS).filter((status) => body || !CHANGES_ONLY.includes(Number(status)));
  return {
    description: NEEDS_IN_WORDS[needs] ?? `Needs \`${needs}\`.`,
    parameters: [
      ...schemas.parameters(needs in NEEDS_IN_WORDS ? path : { ...path, tenant: tenantName }, 'path'),
      ...schemas.parameters(query, 'query'),
      ...(body ? [IF_MATCH] : []),
    ],
    requestBody:
      body && needsBody
        ? { required: !validatorOf(body.schema).safeParse({}).success, content: schemas.content(body, route.textBody) }
        : undefined,
    responses: {
      200: { description: body ? 'Done, or with dryRun the preview.' : 'The answer.', headers, content },
      ...(route.creates && { 201: { description: 'Created.', headers, content } }),
      ...(body && { 202: { description: 'Done, but not every process has confirmed it in time.', headers, content } }),
      ...Object.fromEntries(refusals.map((status) => [status, { $ref: `#/components/responses/${status}` }])),
    },
  };
}

function operation(route: AnyRoute, schemas: Schemas): Json {
  const heading = { operationId: route.id, summary: route.summary };
  if (route.needs !== 'nothing') return { ...heading, ...guardedOperation(route, schemas) };
  const responses = { 200: { description: 'The answer.', content: schemas.content(route.output) } };
  return { ...heading, security: [], responses };
}

/** The OpenAPI 3.1 document of some routes, without `servers`. */
export function openApiOf(routes: AnyRoute[]): Json {
  const schemas = new Schemas();
  const paths: Record<string, Json> = {};
  for (const route of routes) {
    (paths[route.path.replace(/:(\w+)/g, '{$1}')] ??= {})[route.method.toLowerCase()] = operation(route, schemas);
  }
  schemas.named.Problem = schemas.of(problemDetails);
  const content = { 'application/problem+json': { schema: { $ref: '#/components/schemas/Problem' } } };
  return {
    openapi: '3.1.0',
    info: { title: 'cttm admin API', version: '1', license: { name: 'MIT', identifier: 'MIT' } },
    security: [{ bearer: [] }, { token: [] }],
    paths,
    components: {
      schemas: schemas.named,
      responses: Object.fromEntries(
        Object.entries(REFUSALS).map(([status, description]) => [status, { description, content }]),
      ),
      securitySchemes: {
        bearer: { type: 'http', scheme: 'bearer', description: "A user's key, or the operator's." },
        token: { type: 'apiKey', in: 'header', name: 'X-Auth-Token' },
      },
    },
  };
}
