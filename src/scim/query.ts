import { CttmError, quote } from '../base/errors';
import { ScimError } from './errors';
import { SCIM_LIMITS } from './limits';
import { type Attribute, type Chain, chainOf, type Json, type ResourceType } from './schemas';
import { fieldOf, isAbsent } from './values';

/** Which attributes an answer has: only those named, or all but those. */
export interface Selection {
  names: string[];
  isOnly: boolean;
}

export interface Query {
  filter?: string;
  /** From 1. */
  startIndex: number;
  count: number;
  selection: Selection;
}

function readNames(given: Json, field: string): string[] {
  const value = fieldOf(given, field) ?? [];
  const names: unknown = typeof value === 'string' ? value.split(',', SCIM_LIMITS.selected + 1) : value;
  if (!Array.isArray(names) || names.some((each) => typeof each !== 'string' || each.length > SCIM_LIMITS.text)) {
    throw new ScimError('invalidValue', `${field} must be a list of attributes' names.`);
  }
  if (names.length <= SCIM_LIMITS.selected) return (names as string[]).map((each) => each.trim()).filter(Boolean);
  throw new CttmError('limit', `${field} may name at most ${SCIM_LIMITS.selected} attributes.`);
}

export function readSelection(given: Json): Selection {
  const [only, excluded] = [readNames(given, 'attributes'), readNames(given, 'excludedAttributes')];
  if (only.length === 0 || excluded.length === 0) return { names: [...only, ...excluded], isOnly: only.length > 0 };
  throw new ScimError('invalidValue', 'Give attributes or excludedAttributes, and not both.');
}

function readInteger(given: Json, field: string): number | undefined {
  const value = fieldOf(given, field);
  if (isAbsent(value)) return undefined;
  if ((typeof value === 'string' || typeof value === 'number') && /^-?\d{1,15}$/.test(`${value}`)) return Number(value);
  throw new ScimError('invalidValue', `${field} must be a whole number, not ${quote(value)}.`);
}

/** From a URL's query, or from the body of a search. */
export function readQuery(given: Json): Query {
  const filter = fieldOf(given, 'filter') ?? undefined;
  if (filter !== undefined && typeof filter !== 'string')
    throw new ScimError('invalidFilter', 'filter must be a text.');
  return {
    filter,
    startIndex: Math.max(1, readInteger(given, 'startIndex') ?? 1),
    count: Math.min(Math.max(0, readInteger(given, 'count') ?? SCIM_LIMITS.defaultPage), SCIM_LIMITS.page),
    selection: readSelection(given),
  };
}

function selected(within: Json, attributes: Attribute[], chains: Chain[], isOnly: boolean): Json {
  const kept: Json = {};
  for (const attribute of attributes) {
    const { name, subAttributes = [] } = attribute;
    const value = within[name] as Json | Json[] | undefined;
    if (value === undefined) continue;
    const below = chains.filter(([first]) => first === attribute).map((chain) => chain.slice(1));
    if (attribute.returned === 'always') kept[name] = value;
    else if (below.length > 0 && below.every((chain) => chain.length > 0)) {
      const narrow = (each: Json): Json => selected(each, subAttributes, below, isOnly);
      kept[name] = Array.isArray(value) ? value.map(narrow) : narrow(value);
    } else if (below.length > 0 === isOnly) kept[name] = value;
  }
  return kept;
}

export interface Selector {
  /** Whether an attribute at the top is worth working out. */
  wants(name: string): boolean;
  select(resource: Json): Json;
}

export function selectorOf(type: ResourceType, { names, isOnly }: Selection): Selector {
  const chains = names.map((name) => chainOf(type, name)).filter((chain) => chain !== undefined);
  return {
    wants: (name) => chains.some((chain) => chain[0]?.name === name && (isOnly || chain.length === 1)) === isOnly,
    select: (resource) => (names.length === 0 ? resource : selected(resource, type.attributes, chains, isOnly)),
  };
}

export function listResponse(Resources: Json[], totalResults = Resources.length, startIndex = 1): Json {
  const schemas = ['urn:ietf:params:scim:api:messages:2.0:ListResponse'];
  return { schemas, totalResults, startIndex, itemsPerPage: Resources.length, Resources };
}
