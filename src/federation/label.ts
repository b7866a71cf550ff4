import { SSO_LIMITS } from './limits';
import type { Attributes } from './role-rules';

const CLAIMS = 'http://schemas.xmlsoap.org/ws/2005/05/identity/claims';
const FULL_NAMES = [
  'name',
  'displayName',
  'urn:oid:2.16.840.1.113730.3.1.241',
  'http://schemas.microsoft.com/identity/claims/displayname',
];
const GIVEN_NAMES = ['given_name', 'givenName', 'firstName', 'urn:oid:2.5.4.42', `${CLAIMS}/givenname`];
const FAMILY_NAMES = ['family_name', 'sn', 'surname', 'lastName', 'urn:oid:2.5.4.4', `${CLAIMS}/surname`];
const ACCOUNTS = [
  'email',
  'mail',
  'urn:oid:0.9.2342.19200300.100.1.3',
  `${CLAIMS}/emailaddress`,
  'preferred_username',
  'upn',
  'eduPersonPrincipalName',
];

/** On one line, and without the marks that turn the text around it. */
function readable(text: string): string {
  const start = text.trim().slice(0, SSO_LIMITS.label);
  return start.replace(/[\s\p{Cc}\p{Cs}\p{Bidi_Control}]+/gu, ' ').trim();
}

/** What to call a person where people read it: their name, or else their address. Nothing is decided by it. */
export function labelOf(attributes: Attributes): string | undefined {
  const firstOf = (names: string[]): string =>
    names.map((name) => readable(attributes.get(name)?.[0] ?? '')).find(Boolean) ?? '';
  return (
    firstOf(FULL_NAMES) ||
    readable(`${firstOf(GIVEN_NAMES)} ${firstOf(FAMILY_NAMES)}`) ||
    firstOf(ACCOUNTS) ||
    undefined
  );
}
