import { z } from 'zod';
import { inputSchemasOf } from './input';
import { type AnyRoute, needsOf, type Route } from './route';
import { problem } from './schemas/answers';
import { tenantName } from './schemas/fields';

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

/** Turns zod schemas into JSON Schema, and gathers those that have an `id`. */
class Schemas {
  readonly named: Json = {};

  of(schema: z.ZodType): Json {
    const json = JSON.stringify(z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' }));
    const { $schema, $defs, ...rest } = JSON.parse(json.replaceAll('"#/$defs/', '"#/components/schemas/')) as Json;
    Object.assign(this.named, $defs);
    return rest;
  }

  parameters(object: z.ZodObject, place: 'path' | 'query'): Json[] {
    const { properties = {}, required = [] } = this.of(object) as { properties?: Json; required?: string[] };
    return Object.entries(properties).map(([name, property]) => {
      const { description, ...schema } = property as Json;
      return { name, in: place, required: required.includes(name), description, schema };
    });
  }

  /** YAML is the same data as JSON, so one schema describes both. */
  content(data: z.ZodType, textTypes: string[] = []): Json {
    const schema = this.of(data);
    const texts = textTypes.map((type) => [type, { schema: type.endsWith('yaml') ? schema : { type: 'string' } }]);
    return { ...Object.fromEntries(texts), 'application/json': { schema } };
  }
}

function guardedOperation(route: Route, schemas: Schemas): Json {
  const { params, query, body } = inputSchemasOf(route);
  const needs = needsOf(route);
  const content = schemas.content(route.response, route.textResponse);
  const headers = { ETag: { description: 'The revision, for If-Match.', schema: { type: 'string' } } };
  const refusals = Object.keys(REFUSALS).filter((status) => body || !CHANGES_ONLY.includes(Number(status)));
  return {
    description: NEEDS_IN_WORDS[needs] ?? `Needs \`${needs}\`.`,
    parameters: [
      ...schemas.parameters(needs in NEEDS_IN_WORDS ? params : params.extend({ tenant: tenantName }), 'path'),
      ...schemas.parameters(query, 'query'),
      ...(body ? [IF_MATCH] : []),
    ],
    requestBody:
      body && (route.body || route.textBody)
        ? { required: !body.safeParse({}).success, content: schemas.content(body, route.textBody) }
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
  const responses = { 200: { description: 'The answer.', content: schemas.content(route.response) } };
  return { ...heading, security: [], responses };
}

/** The OpenAPI 3.1 document of some routes, without `servers`. */
export function openApiOf(routes: AnyRoute[]): Json {
  const schemas = new Schemas();
  const paths: Record<string, Json> = {};
  for (const route of routes) {
    (paths[route.path.replace(/:(\w+)/g, '{$1}')] ??= {})[route.method.toLowerCase()] = operation(route, schemas);
  }
  schemas.named.Problem = schemas.of(problem);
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
