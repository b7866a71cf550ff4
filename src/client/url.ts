import { CttmError } from '../base/errors';

/** A service's address, with no slash at its end. A refusal does not repeat it, since it may hold a password. */
export function readBaseUrl(value: unknown, name: string): string {
  const url = (typeof value === 'string' || value instanceof URL) && URL.canParse(String(value)) && new URL(value);
  if (url && /^https?:$/.test(url.protocol) && !url.username && !url.password && !url.search && !url.hash) {
    return url.origin + url.pathname.replace(/\/+$/, '');
  }
  throw new CttmError(
    'invalid',
    `${name} must be an http or https URL with no password, query or fragment, such as https://authz.example.`,
  );
}
