import { createHash } from 'node:crypto';
import { CttmError } from '../base/errors';
import { SSO_LIMITS } from './limits';

/** Its refusal never shows the value, which may be a secret. */
export function readText(value: unknown, name: string): string {
  if (typeof value !== 'string' || value === '' || /[\p{Cc}\p{Cs}]/u.test(value)) {
    throw new CttmError('invalid', `${name} must be one line of text, and not empty.`);
  }
  if (value.length > SSO_LIMITS.text) {
    throw new CttmError('limit', `${name} may be at most ${SSO_LIMITS.text} characters long.`);
  }
  return value;
}

/** For XML and HTML, in text and in quoted attributes. */
export function escapeMarkup(text: string): string {
  return text.replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

/** A short, fixed-length stand-in for some values, which does not give them away. */
export function digestOf(...parts: (string | number)[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex');
}
