import { CttmError } from '../../base/errors';
import { cite, SignInFailure } from '../failure';
import type { OperatorSso } from '../operator';
import type { SamlProvider } from '../settings';
import { readMetadata } from './read-metadata';

const REQUEST = { method: 'GET', headers: { accept: 'application/samlmetadata+xml, application/xml, */*' } };

/** The provider that a URL describes. HTTPS vouches for it, and not a signature. */
export async function fetchMetadata(
  url: string,
  entityId: string | undefined,
  operator: OperatorSso,
): Promise<SamlProvider> {
  // Loaded here, so that an app with no such tenant never loads the HTTP client.
  const { guardedFetch } = await import('../fetch');
  const response = await guardedFetch(url, REQUEST, operator).catch((error: unknown) => {
    throw error instanceof SignInFailure ? new CttmError('invalid', error.message) : error;
  });
  if (response.status !== 200) {
    throw new CttmError('invalid', `${cite(url)} answered with status ${response.status}, and not with metadata.`);
  }
  return readMetadata(await response.arrayBuffer(), entityId);
}
