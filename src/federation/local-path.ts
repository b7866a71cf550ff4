import { SSO_LIMITS } from './limits';

/** The value, if it is a path that no browser could take to another site. */
export function localPath(value: unknown, longest: number = SSO_LIMITS.text): string | undefined {
  if (typeof value !== 'string' || value.length > longest) return undefined;
  // Browsers read a backslash as a slash, and drop tabs and line ends.
  if (!/^\/(?![/\\])/.test(value) || /[\p{Cc}\p{Cs}]/u.test(value)) return undefined;
  return new URL(value, 'http://app.invalid').pathname.startsWith('//') ? undefined : value;
}
