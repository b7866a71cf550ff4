import { SCIM_LIMITS } from './limits';
import { type Json, RESOURCE_TYPES } from './schemas';

// `base` is a tenant's SCIM URL, which ends in /scim/v2.

function described(resourceType: string, location: string, fields: object): Json {
  return {
    schemas: [`urn:ietf:params:scim:schemas:core:2.0:${resourceType}`],
    ...fields,
    meta: { resourceType, location },
  };
}

export function serviceProviderConfig(base: string): Json {
  return described('ServiceProviderConfig', `${base}/ServiceProviderConfig`, {
    patch: { supported: true },
    // authentik cuts a group's PATCH to this size, though /Bulk is not supported.
    bulk: { supported: false, maxOperations: SCIM_LIMITS.advisedOperations, maxPayloadSize: 0 },
    filter: { supported: true, maxResults: SCIM_LIMITS.page },
    changePassword: { supported: false },
    sort: { supported: false },
    etag: { supported: false },
    authenticationSchemes: [
      { type: 'oauthbearertoken', name: 'SCIM key', description: "The tenant's SCIM key, as a bearer token." },
    ],
  });
}

export function resourceTypes(base: string): Json[] {
  return RESOURCE_TYPES.map(({ name, endpoint, schema, extensions }) =>
    described('ResourceType', `${base}/ResourceTypes/${name}`, {
      id: name,
      name,
      description: schema.description,
      endpoint,
      schema: schema.id,
      schemaExtensions: extensions.map(({ id }) => ({ schema: id, required: false })),
    }),
  );
}

export function schemas(base: string): Json[] {
  return RESOURCE_TYPES.flatMap(({ schema, extensions }) => [schema, ...extensions]).map((schema) =>
    described('Schema', `${base}/Schemas/${schema.id}`, schema),
  );
}
