import { CttmError, quote } from '../../base/errors';
import { readList } from '../../base/values';
import { ATTRIBUTE_LIMITS as LIMITS } from './limits';
import { isWellFormed } from './texts';

export type AttributeValue = string | number | boolean | string[];

// Wide enough for the URIs by which SAML names attributes.
const NAME = /^[A-Za-z][\w.:/-]*$/;
const RESERVED = ['constructor', 'prototype'];

export function isAttributeName(value: unknown): value is string {
  return typeof value === 'string' && value.length <= LIMITS.name && NAME.test(value) && !RESERVED.includes(value);
}

export function parseAttributeName(value: unknown): string {
  if (isAttributeName(value)) return value;
  throw new CttmError(
    'invalid',
    `${quote(value)} cannot name an attribute. A name starts with a letter, has at most ${LIMITS.name} ASCII letters, ` +
      `digits and signs among _ - . : /, and is not ${RESERVED.join(' or ')}.`,
  );
}

// These refusals quote no value, since they may be logged or shown to someone who may not see it.
function parseText(value: unknown, attribute: string): string {
  if (typeof value !== 'string') {
    throw new CttmError('invalid', `${attribute} must be a text, a finite number, true, false or a list of texts.`);
  }
  if (value.length > LIMITS.text) {
    throw new CttmError('limit', `${attribute} has a text of ${value.length} characters; the most is ${LIMITS.text}.`);
  }
  if (!isWellFormed(value)) throw new CttmError('invalid', `${attribute} has a text that is not valid Unicode.`);
  return value;
}

function parseValue(value: unknown, attribute: string): AttributeValue {
  if (typeof value === 'boolean') return value;
  // Adding zero turns -0 into 0, as storing it would.
  if (typeof value === 'number' && Number.isFinite(value)) return value + 0;
  if (!Array.isArray(value)) return parseText(value, attribute);
  return readList(value, attribute, LIMITS.listItems).map((item) => parseText(item, attribute));
}

/** Checks a user's attributes, and gives a copy. */
export function parseAttributes(value: unknown): Record<string, AttributeValue> {
  if (Object.prototype.toString.call(value) !== '[object Object]') {
    throw new CttmError('invalid', 'attributes must be a plain object, such as { affiliation: "student" }.');
  }
  const entries = Object.entries(value as object);
  if (entries.length > LIMITS.attributes) {
    throw new CttmError('limit', `A user may have at most ${LIMITS.attributes} attributes, not ${entries.length}.`);
  }
  const attributes: Record<string, AttributeValue> = {};
  let total = 0;
  for (const [name, given] of entries) {
    const parsed = parseValue(given, `The attribute ${quote(parseAttributeName(name))}`);
    attributes[name] = parsed;
    total += name.length + String(parsed).length;
    if (total > LIMITS.total) {
      throw new CttmError('limit', `A user's attributes may have at most ${LIMITS.total} characters in all.`);
    }
  }
  return attributes;
}
