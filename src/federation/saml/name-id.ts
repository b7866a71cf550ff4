import { XMLSerializer } from '@xmldom/xmldom';
import { CttmError } from '../../base/errors';
import { defined } from '../../base/values';
import type { NameId } from '../identity';
import { SSO_LIMITS } from '../limits';
import { checkEncryption } from './encryption';
import type { SamlLink } from './link';
import { parseMessage } from './message';
import { inThread } from './thread';
import { attributeOf, first, trimmedTextOf } from './xml';

function read(element: Element | undefined): NameId | undefined {
  const value = trimmedTextOf(element);
  if (value === undefined) return undefined;
  return defined({
    value,
    format: attributeOf(element, 'Format'),
    nameQualifier: attributeOf(element, 'NameQualifier'),
    spNameQualifier: attributeOf(element, 'SPNameQualifier'),
  });
}

export const nameIdIn = (parent: Element | undefined): NameId | undefined => read(first(parent, 'assertion', 'NameID'));

/** What the EncryptedID in a verified element holds. Every failure looks alike, as `encryption.ts` explains. */
export async function encryptedIdIn(link: SamlLink, parent: Element | undefined): Promise<NameId | undefined> {
  const encrypted = first(parent, 'assertion', 'EncryptedID');
  if (!encrypted) return undefined;
  try {
    checkEncryption(encrypted);
    const plain = await inThread(link, 'decrypt', new XMLSerializer().serializeToString(encrypted));
    const element = parseMessage(plain, SSO_LIMITS.logoutNodes);
    return element.localName === 'NameID' ? read(element) : undefined;
  } catch (error) {
    if (error instanceof CttmError) throw error;
    return undefined;
  }
}
