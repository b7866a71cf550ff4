import { isAnyArrayBuffer, isUint8Array } from 'node:util/types';
import { CttmError } from '../../base/errors';
import { SSO_LIMITS } from '../limits';

function encodingOf(bytes: Buffer): string {
  const [a, b] = bytes;
  if ((a === 0xff && b === 0xfe) || (a !== 0 && b === 0)) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && b !== 0)) return 'utf-16be';
  const isLatin = /^<\?xml[^>]*encoding=["'](iso-8859-1|windows-1252)["']/i.test(bytes.toString('latin1', 0, 100));
  return isLatin ? 'windows-1252' : 'utf-8';
}

function requireSize(bytes: number): void {
  if (bytes <= SSO_LIMITS.metadataBytes) return;
  throw new CttmError(
    'limit',
    `Metadata may be at most ${SSO_LIMITS.metadataBytes} bytes. Give your provider's own, and not a whole federation's.`,
  );
}

function decode(value: unknown): string {
  if (isAnyArrayBuffer(value)) return decode(new Uint8Array(value));
  if (isUint8Array(value)) {
    requireSize(value.length);
    const bytes = Buffer.from(value);
    return new TextDecoder(encodingOf(bytes)).decode(bytes);
  }
  if (typeof value !== 'string') {
    throw new CttmError('invalid', "saml.metadata must be the text or the bytes of the provider's metadata file.");
  }
  const isBase64 = /^[\w+/=\r\n]+$/.test(value);
  requireSize(isBase64 ? value.length * 0.75 : value.length);
  return isBase64 ? decode(Buffer.from(value, 'base64')) : value;
}

/** The text of a metadata file, however it was saved. */
export function metadataText(value: unknown): string {
  // `trim` also drops a byte-order mark.
  const text = decode(value).trim();
  if (text.includes('\0')) {
    throw new CttmError('invalid', 'The metadata was read in the wrong encoding. Give its bytes, or save it as UTF-8.');
  }
  if (text === '') throw new CttmError('invalid', 'The metadata is empty. Download it from the provider again.');
  if (text.startsWith('<')) return text;
  throw new CttmError(
    'invalid',
    'The metadata is not XML. Give the contents of the metadata file, and not its name or its URL. A URL goes in saml.metadataUrl.',
  );
}
