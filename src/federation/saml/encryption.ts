import { SignInFailure } from '../failure';
import { SSO_LIMITS } from '../limits';
import { attributeOf } from './xml';

// All tenants share the key that decrypts, and a tenant's admin reads why each message failed. So no
// failure may tell one altered ciphertext from another, or an admin could decrypt other tenants' assertions.

/** In any namespace and at any depth, since the library is no stricter. */
const named = (message: Element, name: string): Element[] => Array.from(message.getElementsByTagNameNS('*', name));

const algorithmsIn = (message: Element): string[] =>
  named(message, 'EncryptionMethod').map((method) => attributeOf(method, 'Algorithm') ?? '');

export const wrappedKeysIn = (message: Element): Element[] => named(message, 'EncryptedKey');

export function isEncrypted(message: Element): boolean {
  return ['EncryptedAssertion', 'EncryptedID'].some((name) => named(message, name).length > 0);
}

/** Whether an altered ciphertext would decrypt to something, as with CBC, and not be refused, as with GCM. */
export function isMalleable(message: Element): boolean {
  return isEncrypted(message) && !algorithmsIn(message).every((each) => /#(aes\d+-gcm|rsa-oaep(-mgf1p)?)$/.test(each));
}

/** Refuses, from the outside alone, what will not be decrypted. */
export function checkEncryption(message: Element): void {
  if (wrappedKeysIn(message).length > SSO_LIMITS.wrappedKeys) {
    throw new SignInFailure(
      'encryption',
      `The message is encrypted for more than ${SSO_LIMITS.wrappedKeys} keys. At the provider, remove old certificates.`,
    );
  }
  if (!algorithmsIn(message).some((each) => /rsa-1_5|tripledes/.test(each))) return;
  throw new SignInFailure('encryption', 'The message is encrypted with RSA 1.5 or Triple DES. Use RSA-OAEP and AES.');
}
