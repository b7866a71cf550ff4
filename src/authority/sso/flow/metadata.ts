import { refreshMetadata, type RefreshReason } from '../metadata-refresh';
import { basisOf } from '../pending';
import { realmOf } from '../sign-in';
import { type FailureCause, SignInFailure } from '../../../federation/failure';
import type { Exchange } from './site';

/** How a new certificate shows. Inside an encrypted assertion it cannot be told from other faults. */
const SIGNS_OF_ROLLOVER: FailureCause[] = ['unknown_certificate', 'bad_signature', 'encryption'];

/** Brings a request's settings up to date with the provider's metadata, and says whether other answers are now believed. */
export async function followMetadata(exchange: Exchange, reason: RefreshReason): Promise<boolean> {
  const { engine } = exchange.site;
  if (!exchange.sso.settings.saml?.metadataUrl) return false;
  const basis = basisOf(exchange);
  await refreshMetadata(engine, exchange, reason);
  // Another process may have done the fetching.
  await engine.refresh();
  const realm = await engine.peek((view) => realmOf(view, exchange.tenant.name));
  if (realm?.tenant.born === exchange.tenant.born) exchange.sso = realm.sso;
  return basisOf(exchange) !== basis;
}

/** Verifies a message by current metadata, and once more if the provider turns out to have a new certificate. */
export async function withCurrentMetadata<T>(exchange: Exchange, verify: () => Promise<T>): Promise<T> {
  await followMetadata(exchange, 'routine');
  try {
    return await verify();
  } catch (error) {
    const mayBeRollover = error instanceof SignInFailure && SIGNS_OF_ROLLOVER.includes(error.code);
    if (mayBeRollover && (await followMetadata(exchange, 'badSignature'))) return verify();
    throw error;
  }
}
