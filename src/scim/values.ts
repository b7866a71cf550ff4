import { CttmError, quote } from '../base/errors';
import type { Work } from '../base/work';
import type { ScimAttributes } from '../policy/facts/facts';
import { ScimError } from './errors';
import { SCIM_LIMITS } from './limits';
import { attributeInWords, NO_SUCH_ATTRIBUTE, type Omissions } from './omissions';
import { type Attribute, attributeNamed, type Json, MEMBERS, type ResourceType } from './schemas';

export const isObject = (value: unknown): value is Json =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export const isAbsent = (value: unknown): value is null | undefined => value === undefined || value === null;

/** A field of a message. SCIM ignores case in every name. */
export function fieldOf(message: Json, name: string): unknown {
  if (Object.hasOwn(message, name)) return message[name];
  const key = Object.keys(message).find((each) => each.toLowerCase() === name.toLowerCase());
  return key === undefined ? undefined : message[key];
}

export function requireObject(body: unknown, what = 'The body'): Json {
  if (isObject(body)) return body;
  throw new ScimError('invalidSyntax', `${what} must be a JSON object, not ${quote(body)}.`);
}

export const NO_MEMBER_ID = "Each member needs a value: a user's id.";

/** The id of each member in a value, where it can be read. */
export function memberIdsIn(value: unknown): (string | undefined)[] {
  const members: unknown[] = Array.isArray(value) ? value : isAbsent(value) ? [] : [value];
  return members.map((member) => {
    const id = isObject(member) ? fieldOf(member, 'value') : member;
    return typeof id === 'string' ? id : undefined;
  });
}

function readText({ name }: Attribute, value: unknown): string {
  const text = Number.isSafeInteger(value) ? String(value) : value;
  if (typeof text === 'string' && text.length <= SCIM_LIMITS.text && !/\p{Cs}/u.test(text)) return text;
  throw new ScimError('invalidValue', `${name} must be a text of at most ${SCIM_LIMITS.text} characters.`);
}

/** Entra ID sends a flag as the text "False". */
function readFlag({ name }: Attribute, value: unknown): boolean {
  if (typeof value === 'boolean') return value;
  if (typeof value === 'string' && /^(true|false)$/i.test(value)) return value.length === 4;
  throw new ScimError('invalidValue', `${name} must be true or false, not ${quote(value)}.`);
}

const isStored = (attribute: Attribute): boolean => attribute !== MEMBERS && attribute.mutability !== 'readOnly';

/** Okta sends one with every new user, and its absence is no news to an admin. */
export const isPassword = (name: string): boolean => /(^|:)password$/i.test(name);

/** What is unknown or read-only is passed over, as RFC 7644 has it. So a password is never kept. */
function readFields(attributes: Attribute[], given: Json): Json | undefined {
  const fields: Json = {};
  for (const [name, sent] of Object.entries(given)) {
    const known = attributeNamed(attributes, name);
    const value = known && isStored(known) ? readValue(known, sent) : undefined;
    if (known && value !== undefined) fields[known.name] = value;
  }
  return Object.keys(fields).length > 0 ? fields : undefined;
}

/** One value of an attribute, which may have several. */
export function readOne(attribute: Attribute, sent: unknown): unknown {
  // Entra ID sends a manager as a list of one, or as the bare id.
  const value: unknown = Array.isArray(sent) && sent.length <= 1 ? sent[0] : sent;
  const { name, type, subAttributes } = attribute;
  if (isAbsent(value)) return undefined;
  if (!subAttributes) return type === 'boolean' ? readFlag(attribute, value) : readText(attribute, value);
  if (isObject(value)) return readFields(subAttributes, value);
  if (typeof value === 'string' && attributeNamed(subAttributes, 'value')) return readFields(subAttributes, { value });
  throw new ScimError('invalidValue', `${name} must be an object, not ${quote(value)}.`);
}

/** A value as it is stored. Null and what is empty count as none. */
export function readValue(attribute: Attribute, value: unknown): unknown {
  if (!attribute.multiValued) return readOne(attribute, value);
  const sent = Array.isArray(value) ? value : [value];
  if (sent.length > SCIM_LIMITS.values) {
    throw new CttmError('limit', `${attribute.name} may have at most ${SCIM_LIMITS.values} values.`);
  }
  const values = sent.map((each) => readOne(attribute, each)).filter((each) => each !== undefined);
  return values.length > 0 ? values : undefined;
}

/** Notes the parts of a value that its attribute does not have. */
export function* noteUnknownParts(
  { name, subAttributes }: Attribute,
  value: unknown,
  omissions: Omissions,
): Work<void> {
  if (!subAttributes) return;
  for (const each of Array.isArray(value) ? value : [value]) {
    for (const key of isObject(each) ? Object.keys(each) : []) {
      const part = attributeNamed(subAttributes, key);
      if (part) yield* noteUnknownParts(part, each[key], omissions);
      // Without its schema's URN, which would crowd the part out.
      else omissions.add(attributeInWords(name.startsWith('urn:') ? key : `${name}.${key}`), NO_SUCH_ATTRIBUTE);
      yield;
    }
    yield;
  }
}

/** Refuses a value that cannot stand for a required attribute. */
export function requireFilled(type: ResourceType, { name, required }: Attribute, value: unknown): void {
  if (!required || (typeof value === 'string' && value.trim() !== '' && !/\p{Cc}/u.test(value))) return;
  throw new ScimError('invalidValue', `A ${type.name} needs a ${name}, on one line.`);
}

/** The fields of a POST or a PUT. In place of one that cannot be read, a PUT keeps what was there `before`. */
export function* keepableIn(type: ResourceType, body: Json, omissions: Omissions, before?: Json): Work<Json> {
  const fields: Json = {};
  for (const name of Object.keys(body)) {
    const attribute = attributeNamed(type.attributes, name);
    if (!attribute && !isPassword(name)) omissions.add(attributeInWords(name), NO_SUCH_ATTRIBUTE);
    yield;
    if (!attribute || !isStored(attribute)) continue;
    try {
      fields[attribute.name] = readValue(attribute, body[name]);
      yield* noteUnknownParts(attribute, body[name], omissions);
    } catch (error) {
      // No guess is made at whether a person may enter, nor at who a new one is.
      const isIdentity = attribute.required || attribute.name === 'externalId';
      if (attribute.name === 'active' || (isIdentity && !before)) throw error;
      fields[attribute.name] = before?.[attribute.name];
      omissions.addFault(attributeInWords(name), error);
    }
  }
  return fields;
}

/** What is stored of a user or a group. A group's members are memberships, and are not in it. */
export function readAttributes(type: ResourceType, body: Json): ScimAttributes {
  const attributes = readFields(type.attributes, body) ?? {};
  for (const attribute of type.attributes) requireFilled(type, attribute, attributes[attribute.name]);
  if (JSON.stringify(attributes).length <= SCIM_LIMITS.resource) return attributes;
  throw new CttmError('limit', `A ${type.name} may have at most ${SCIM_LIMITS.resource} characters as JSON.`);
}
