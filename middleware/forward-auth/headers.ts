import { localOf, tenantOf } from '../../src/policy/facts/names';

/** Percent-encodes what is not printable ASCII, and the percent sign, so that no two names look the same. */
const asHeader = (text: string): string => text.replace(/[^ -$&-~]+/gu, encodeURIComponent);

/** keystonemiddleware's headers. Every one is always set, since some proxies otherwise pass on the client's own. */
export function identityHeaders(user: string, project: string, roles: string[]): Record<string, string> {
  return {
    'X-Identity-Status': 'Confirmed',
    'X-User-Id': asHeader(user),
    'X-User-Name': asHeader(localOf(user)),
    'X-User-Domain-Id': tenantOf(user),
    'X-User-Domain-Name': tenantOf(user),
    'X-Project-Id': project,
    'X-Project-Name': project,
    'X-Project-Domain-Id': project,
    'X-Project-Domain-Name': project,
    'X-Roles': roles.join(','),
    'X-Is-Admin-Project': 'False',
  };
}
