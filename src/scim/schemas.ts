import type { ScimType } from '../policy/facts/facts';

// The schemas of RFC 7643, as far as they are kept. Discovery publishes these, and input is read by them.

export interface Attribute {
  name: string;
  type: 'string' | 'boolean' | 'dateTime' | 'reference' | 'binary' | 'complex';
  multiValued: boolean;
  required: boolean;
  caseExact: boolean;
  mutability: 'readWrite' | 'readOnly' | 'immutable';
  returned: 'default' | 'always';
  uniqueness: 'none' | 'server';
  canonicalValues?: string[];
  referenceTypes?: string[];
  subAttributes?: Attribute[];
}

export interface Schema {
  id: string;
  name: string;
  description: string;
  attributes: Attribute[];
}

export interface ResourceType {
  name: ScimType;
  endpoint: string;
  schema: Schema;
  extensions: Schema[];
  /** All that can stand at the top of a resource. An extension is one complex attribute, named by its URN. */
  attributes: Attribute[];
}

export type Json = Record<string, unknown>;

function attribute(name: string, more: Partial<Attribute> = {}): Attribute {
  return {
    name,
    type: more.subAttributes ? 'complex' : more.referenceTypes ? 'reference' : 'string',
    multiValued: false,
    required: false,
    caseExact: more.referenceTypes !== undefined,
    mutability: 'readWrite',
    returned: 'default',
    uniqueness: 'none',
    ...more,
  };
}

const texts = (...names: string[]): Attribute[] => names.map((name) => attribute(name));
const complex = (name: string, subAttributes: Attribute[]): Attribute => attribute(name, { subAttributes });
const url = (name: string): Attribute => attribute(name, { referenceTypes: ['external'] });
const unique = (name: string): Attribute => attribute(name, { required: true, uniqueness: 'server' });
const idOf = (type: ScimType): Attribute[] => [
  attribute('value', { caseExact: true }),
  attribute('$ref', { referenceTypes: [type] }),
];

function having(mutability: Attribute['mutability'], { subAttributes, ...rest }: Attribute): Attribute {
  return { ...rest, mutability, subAttributes: subAttributes?.map((each) => having(mutability, each)) };
}

function list(name: string, canonicalValues?: string[], parts = texts('value', 'display')): Attribute {
  const subAttributes = [...parts, attribute('type', { canonicalValues }), attribute('primary', { type: 'boolean' })];
  return attribute(name, { multiValued: true, subAttributes });
}

const PLACES = ['work', 'home', 'other'];

const USER_SCHEMA: Schema = {
  id: 'urn:ietf:params:scim:schemas:core:2.0:User',
  name: 'User',
  description: 'A user of the tenant. One that is not active is suspended.',
  attributes: [
    unique('userName'),
    complex('name', texts('formatted', 'familyName', 'givenName', 'middleName', 'honorificPrefix', 'honorificSuffix')),
    ...texts('displayName', 'nickName', 'title', 'userType', 'preferredLanguage', 'locale', 'timezone'),
    url('profileUrl'),
    attribute('active', { type: 'boolean' }),
    list('emails', PLACES),
    list('phoneNumbers', [...PLACES, 'mobile', 'fax', 'pager']),
    list('ims'),
    list('photos', ['photo', 'thumbnail'], [url('value'), attribute('display')]),
    list('addresses', PLACES, texts('formatted', 'streetAddress', 'locality', 'region', 'postalCode', 'country')),
    list('entitlements'),
    list('roles'),
    list('x509Certificates', undefined, [
      attribute('value', { type: 'binary', caseExact: true }),
      attribute('display'),
    ]),
    having(
      'readOnly',
      attribute('groups', { multiValued: true, subAttributes: [...idOf('Group'), ...texts('display')] }),
    ),
  ],
};

const ENTERPRISE_SCHEMA: Schema = {
  id: 'urn:ietf:params:scim:schemas:extension:enterprise:2.0:User',
  name: 'EnterpriseUser',
  description: "A user's place in the organisation. Nothing is decided by it.",
  attributes: [
    ...texts('employeeNumber', 'costCenter', 'organization', 'division', 'department'),
    complex('manager', idOf('User')),
  ],
};

export const MEMBERS = attribute('members', {
  multiValued: true,
  subAttributes: [...idOf('User'), attribute('type', { canonicalValues: ['User'] })].map((each) =>
    having('immutable', each),
  ),
});

const GROUP_SCHEMA: Schema = {
  id: 'urn:ietf:params:scim:schemas:core:2.0:Group',
  name: 'Group',
  description: "A role of the tenant, to which the tenant's admin grants other roles.",
  attributes: [unique('displayName'), MEMBERS],
};

const times = ['created', 'lastModified'].map((name) => attribute(name, { type: 'dateTime' }));

const COMMON = [
  attribute('id', { caseExact: true, mutability: 'readOnly', returned: 'always' }),
  attribute('schemas', { multiValued: true, mutability: 'readOnly', returned: 'always' }),
  attribute('externalId', { caseExact: true }),
  having('readOnly', complex('meta', [...texts('resourceType', 'location'), ...times])),
];

function resourceType(name: ScimType, schema: Schema, ...extensions: Schema[]): ResourceType {
  const attributes = [...COMMON, ...schema.attributes, ...extensions.map((each) => complex(each.id, each.attributes))];
  return { name, endpoint: `/${name}s`, schema, extensions, attributes };
}

export const USER = resourceType('User', USER_SCHEMA, ENTERPRISE_SCHEMA);
export const GROUP = resourceType('Group', GROUP_SCHEMA);
export const RESOURCE_TYPES = [USER, GROUP];

export function attributeNamed(attributes: Attribute[] | undefined, name: string): Attribute | undefined {
  const wanted = name.toLowerCase();
  return attributes?.find((each) => each.name.toLowerCase() === wanted);
}

/** An attribute, after those that it is a part of. */
export type Chain = Attribute[];

export function chainWithin(attributes: Attribute[] | undefined, path: string): Chain | undefined {
  const chain: Chain = [];
  for (const name of path.split('.', 4)) {
    const next = attributeNamed(chain.length === 0 ? attributes : chain.at(-1)?.subAttributes, name);
    if (!next) return undefined;
    chain.push(next);
  }
  return chain;
}

/** Finds a dotted name, with or without its schema's URN. Entra ID leaves the URN off `manager`. */
export function chainOf({ schema, extensions, attributes }: ResourceType, path: string): Chain | undefined {
  const after = ({ id }: Schema): string =>
    path.toLowerCase().startsWith(`${id.toLowerCase()}:`) ? path.slice(id.length + 1) : path;
  const whole = attributeNamed(attributes, path);
  const plain = whole ? [whole] : chainWithin(attributes, after(schema));
  if (plain) return plain;
  for (const extension of extensions) {
    const chain = chainWithin(extension.attributes, after(extension));
    if (chain) return [attributeNamed(attributes, extension.id) as Attribute, ...chain];
  }
  return undefined;
}
