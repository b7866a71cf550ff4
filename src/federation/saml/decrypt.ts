import { createRequire } from 'node:module';
import { promisify } from 'node:util';
import { XMLSerializer } from '@xmldom/xmldom';
import * as current from 'xml-encryption';
import { SSO_LIMITS } from '../limits';
import { wrappedKeysIn } from './encryption';
import { elementsIn, hasMoreNodes, NS } from './xml';

type Library = typeof current;

/** node-saml's own, older copy also reads keys that were wrapped with a mask function other than the standard's. */
const older = createRequire(require.resolve('@node-saml/node-saml'))('xml-encryption') as Library;

/** RSA 1.5 and Triple DES are refused before this. The flag lets AES-CBC through, which ADFS uses. */
const ALLOW_CBC = { disallowDecryptionWithInsecureAlgorithm: false, warnInsecureAlgorithm: false };

const serialize = (element: Element): string => new XMLSerializer().serializeToString(element);

interface Opener {
  library: Library;
  key: string;
  keyInfo: string;
}

function canUnwrap({ library, key, keyInfo }: Opener): boolean {
  try {
    library.decryptKeyInfo(keyInfo, { key, ...ALLOW_CBC });
    return true;
  } catch {
    return false;
  }
}

/**
 * The first wrapped key that is for us. The content has no say in this: if one key's failure to decrypt it led to
 * the next key, the outcome would tell whether an altered ciphertext has valid padding.
 */
function findOpener(encrypted: Element, keys: readonly string[]): Opener | undefined {
  return wrappedKeysIn(encrypted)
    .slice(0, SSO_LIMITS.wrappedKeys)
    .map((wrapped) => `<ds:KeyInfo xmlns:ds="${NS.signature}">${serialize(wrapped)}</ds:KeyInfo>`)
    .filter((keyInfo) => !hasMoreNodes(keyInfo, SSO_LIMITS.wrappedKeyNodes))
    .flatMap((keyInfo) => [current, older].flatMap((library) => keys.map((key) => ({ library, key, keyInfo }))))
    .find(canUnwrap);
}

/** The text in an EncryptedAssertion or an EncryptedID. Its wrapped keys may be inside the data, or beside it. */
export async function decrypt(encrypted: Element, keys: readonly string[]): Promise<string> {
  const opener = findOpener(encrypted, keys);
  if (!opener) throw new Error('It cannot be decrypted');
  const { library, key, keyInfo } = opener;
  const data = elementsIn(encrypted).find(({ localName }) => localName === 'EncryptedData');
  const content = elementsIn(data).filter(({ localName }) => ['EncryptionMethod', 'CipherData'].includes(localName));
  // The libraries look at one wrapped key only, so they are shown no other.
  const xml = `<EncryptedData>${keyInfo}${content.map(serialize).join('')}</EncryptedData>`;
  return promisify(library.decrypt)(xml, { key, ...ALLOW_CBC });
}
