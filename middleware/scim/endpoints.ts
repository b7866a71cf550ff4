import type { Directory, Found } from '../../src/authority/scim/service';
import { CttmError, quote } from '../../src/base/errors';
import { resourceTypes, schemas, serviceProviderConfig } from '../../src/scim/discovery';
import { listResponse, readQuery, readSelection } from '../../src/scim/query';
import { GROUP, type Json, RESOURCE_TYPES, type ResourceType } from '../../src/scim/schemas';
import { HttpRefusal } from '../http/refusal';

export interface Exchange {
  directory: Directory;
  /** The tenant's SCIM URL. */
  base: string;
  query: Json;
  body: Json;
}

export interface Reply {
  status: number;
  body?: Json;
  location?: string;
  /** The body is a list, and these are the rest of its resources. */
  more?: Found['more'];
}

export interface Endpoint {
  isChange: boolean;
  answer(exchange: Exchange): Promise<Reply>;
}

type Methods = Partial<Record<string, Endpoint>>;
type Answer = (exchange: Exchange) => Json | Promise<Json | undefined>;

function endpoint(isChange: boolean, answer: Answer): Endpoint {
  return {
    isChange,
    async answer(exchange) {
      const body = await answer(exchange);
      return { status: body ? 200 : 204, body };
    },
  };
}

const reading = (answer: Answer): Endpoint => endpoint(false, answer);
const changing = (answer: Answer): Endpoint => endpoint(true, answer);

function searching(types: ResourceType[], from: 'query' | 'body'): Endpoint {
  async function answer(exchange: Exchange): Promise<Reply> {
    const query = readQuery(exchange[from]);
    const { total, resources, more } = await exchange.directory.search(types, query);
    return { status: 200, body: listResponse(resources, total, query.startIndex), more };
  }
  return { isChange: false, answer };
}

function onCollection(type: ResourceType): Methods {
  async function answer({ directory, base, body, query }: Exchange): Promise<Reply> {
    const made = (await directory.create(type, body, readSelection(query))) as Json;
    return { status: 201, body: made, location: `${base}${type.endpoint}/${made.id as string}` };
  }
  return { GET: searching([type], 'query'), POST: { isChange: true, answer } };
}

function onResource(type: ResourceType, id: string): Methods {
  return {
    GET: reading(({ directory, query }) => directory.get(type, id, readSelection(query))),
    PUT: changing(({ directory, body, query }) => directory.replace(type, id, body, readSelection(query))),
    PATCH: changing(({ directory, body, query }) => {
      const selection = readSelection(query);
      // Unless it is asked for, a group is not sent back, so that adding one member does not cost them all.
      return directory.modify(type, id, body, type === GROUP && selection.names.length === 0 ? undefined : selection);
    }),
    DELETE: changing(({ directory }) => directory.delete(type, id)),
  };
}

function onDescriptions(describe: (base: string) => Json[], id: string | undefined): Methods {
  return {
    GET: reading(({ base }) => {
      const found = id === undefined ? listResponse(describe(base)) : describe(base).find((each) => each.id === id);
      if (found) return found;
      throw new CttmError('not_found', `Nothing here has the id ${quote(id)}.`);
    }),
  };
}

function methodsAt([first = '', id, ...rest]: string[]): Methods | undefined {
  if (rest.length > 0) return undefined;
  const name = first.toLowerCase();
  const type = RESOURCE_TYPES.find((each) => each.endpoint.toLowerCase() === `/${name}`);
  if (type && id === '.search') return { POST: searching([type], 'body') };
  if (type) return id === undefined ? onCollection(type) : onResource(type, id);
  if (name === 'schemas') return onDescriptions(schemas, id);
  if (name === 'resourcetypes') return onDescriptions(resourceTypes, id);
  if (id !== undefined) return undefined;
  if (name === '') return { GET: searching(RESOURCE_TYPES, 'query') };
  if (name === '.search') return { POST: searching(RESOURCE_TYPES, 'body') };
  if (name === 'serviceproviderconfig') return { GET: reading(({ base }) => serviceProviderConfig(base)) };
  if (name === 'bulk' || name === 'me') throw new HttpRefusal(501, 'invalid', `/${first} is not supported.`);
  return undefined;
}

/** `segments` are those of the path after /scim/v2. */
export function endpointAt(method: string, segments: string[]): Endpoint {
  const methods = methodsAt(segments);
  if (!methods) throw new CttmError('not_found', 'There is no such endpoint. /ResourceTypes lists them.');
  const found = methods[method === 'HEAD' ? 'GET' : method];
  if (found) return found;
  const allowed = Object.keys(methods).join(', ');
  throw new HttpRefusal(405, 'invalid', `This path takes only ${allowed}.`, { Allow: allowed });
}
