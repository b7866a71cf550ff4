import { z } from 'zod';
import { FILE_LIMITS } from '../../../src/files/limits';
import { policyFile } from '../../../src/files/policy/schema';
import { CttmError } from '../../../src/base/errors';
import { type Route, route, TextReply } from '../route';
import { changed } from '../schemas/answers';
import { flag } from '../schemas/fields';

const TYPES = { json: 'application/json', yaml: 'application/yaml' } as const;
const YAML_TYPES = [TYPES.yaml, 'application/x-yaml', 'text/yaml'];

/** Wrapped, since the table would offer `dryRun` as a key of an object, and a policy file has none. */
const ownPart = z.lazy(() => policyFile.pick({ version: true, tenants: true }).required());

export const policyRoutes: Route[] = [
  route({
    id: 'getPolicy',
    summary: "Get the tenant's own part of the policy as a policy file, without secrets",
    method: 'GET',
    path: '/tenants/:tenant/policy',
    query: {
      format: z.enum(['json', 'yaml']).optional().meta({ description: 'By default as Accept asks, or else JSON.' }),
    },
    response: ownPart,
    textResponse: [TYPES.yaml],
    async handle({ req, tenant, query }) {
      const accepted = req.accepts(TYPES.json, ...YAML_TYPES);
      const syntax = query.format ?? (accepted && accepted !== TYPES.json ? 'yaml' : 'json');
      return new TextReply(TYPES[syntax], await tenant.exportPolicy({ format: syntax }));
    },
  }),
  route({
    id: 'putPolicy',
    summary: "Make the tenant's own part of the policy what a policy file states, all or nothing",
    method: 'PUT',
    path: '/tenants/:tenant/policy',
    query: { prune: flag.optional().meta({ description: 'Also delete what the file leaves out.' }) },
    body: ownPart,
    textBody: [TYPES.json, ...YAML_TYPES],
    bodyLimit: FILE_LIMITS.requestBytes,
    response: changed,
    async handle({ req, tenant, query, body }) {
      if (typeof body !== 'string') {
        throw new CttmError('invalid', `Send the file with Content-Type: ${TYPES.json} or ${TYPES.yaml}.`);
      }
      return tenant.applyPolicy(body, { ...query, format: req.is(YAML_TYPES) ? 'yaml' : 'json' });
    },
  }),
];
