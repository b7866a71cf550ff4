import { inflateRawSync } from 'node:zlib';
import { CttmError } from '../../base/errors';
import { webUrl } from '../addresses';
import { cite, SignInFailure } from '../failure';
import { SSO_LIMITS } from '../limits';
import type { SamlProvider } from '../settings';
import { certificatesIn, describeCertificate } from './certificates';
import { all, attributeOf, first, is, parseXml, textOf, trimmedTextOf } from './xml';

// Checks that every kind of message from a provider shares.

const SUCCESS = 'urn:oasis:names:tc:SAML:2.0:status:Success';

function bytesOf(encoded: string, isDeflated: boolean, most: number): Buffer | undefined {
  const bytes = Buffer.from(encoded, 'base64');
  try {
    return isDeflated ? inflateRawSync(bytes, { maxOutputLength: most }) : bytes;
  } catch {
    return undefined;
  }
}

export function parseMessage(xml: string, mostNodes: number = SSO_LIMITS.messageNodes): Element {
  try {
    return parseXml(xml, 'The message', mostNodes);
  } catch (error) {
    throw error instanceof CttmError ? new SignInFailure('malformed', error.message) : error;
  }
}

/** A message of the one kind that a route takes. Nothing in it is verified yet. */
export function openMessage(encoded: unknown, kind: string, isDeflated = false): Element {
  if (typeof encoded !== 'string') throw new SignInFailure('malformed', `The request holds no single SAML ${kind}.`);
  const { messageBytes, messageNodes, logoutBytes, logoutNodes } = SSO_LIMITS;
  const [mostBytes, mostNodes] = kind === 'Response' ? [messageBytes, messageNodes] : [logoutBytes, logoutNodes];
  const bytes = bytesOf(encoded, isDeflated, mostBytes);
  if (!bytes || bytes.length > mostBytes) {
    throw new SignInFailure('malformed', `The message is broken, or larger than ${mostBytes} bytes.`);
  }
  const root = parseMessage(bytes.toString(), mostNodes);
  if (is(root, 'protocol', kind)) return root;
  throw new SignInFailure('malformed', `This address takes a SAML ${kind}, and was sent ${cite(root.localName)}.`);
}

/** The provider's own words, unless its answer is a success. */
export function complaintIn(response: Element): string | undefined {
  const code = first(response, 'protocol', 'Status', 'StatusCode');
  if (attributeOf(code, 'Value') === SUCCESS) return undefined;
  const codes = [code, first(code, 'protocol', 'StatusCode')].map((each) =>
    attributeOf(each, 'Value')?.split(':').pop(),
  );
  const message = textOf(first(response, 'protocol', 'Status', 'StatusMessage'));
  return [...codes, message].filter(Boolean).join(': ') || 'no status';
}

export function requireIssuer(message: Element, provider: SamlProvider): void {
  const issuers = all(message, 'assertion', 'Issuer');
  const other = issuers.find((issuer) => trimmedTextOf(issuer) !== provider.entityId);
  // Only a response may leave it out, since its assertion has one.
  if (!other && (issuers.length > 0 || is(message, 'protocol', 'Response'))) return;
  throw new SignInFailure(
    'wrong_issuer',
    `The issuer is ${cite(textOf(other))}, and the metadata names ${cite(provider.entityId)}. Upload this provider's metadata.`,
  );
}

export function requireAddress(field: string, found: string | undefined, expected: string): void {
  if (found !== undefined && webUrl(found)?.href === new URL(expected).href) return;
  throw new SignInFailure('wrong_destination', `The ${field} is ${cite(found)}. At the provider, enter ${expected}.`);
}

export function clockFailure(fault: string): SignInFailure {
  return new SignInFailure(
    'clock',
    `${fault} The time here is ${new Date().toISOString()}. Check both clocks: they may differ by ${SSO_LIMITS.clockSkewMs / 1000} seconds.`,
  );
}

/** Bounds how long the id of a used message must be remembered. */
export function requireRecent(message: Element): void {
  const issued = attributeOf(message, 'IssueInstant');
  const age = Date.now() - Date.parse(issued ?? '');
  if (age >= -SSO_LIMITS.clockSkewMs && age < SSO_LIMITS.messageAgeMs) return;
  throw clockFailure(`The message was issued at ${cite(issued)}.`);
}

export function signaturesOn(...elements: (Element | undefined)[]): Element[] {
  return elements.flatMap((element) => all(element, 'signature', 'Signature'));
}

/** The certificates that signatures claim to be made with. */
export function claimedCertificates(signatures: Element[]): string[] {
  const count = signatures.flatMap((each) => all(each, 'signature', 'KeyInfo', 'X509Data', 'X509Certificate')).length;
  return count > SSO_LIMITS.certificates ? [] : signatures.flatMap(certificatesIn).filter((each) => each !== undefined);
}

/** Why the library found no valid signature. */
export function signatureFailure(signatures: Element[], provider: SamlProvider): SignInFailure {
  if (signatures.length === 0) {
    return new SignInFailure('unsigned', 'The message has no signature. Have the provider sign it.');
  }
  const claimed = claimedCertificates(signatures);
  if (claimed[0] === undefined || claimed.some((each) => provider.certificates.includes(each))) {
    return new SignInFailure(
      'bad_signature',
      'The signature does not match: the message was altered, or signed with a certificate that is not in the metadata.',
    );
  }
  return new SignInFailure(
    'unknown_certificate',
    `The message is signed with an unknown certificate, SHA-256 ${describeCertificate(claimed[0]).fingerprint}. If the provider has a new one, upload its metadata again.`,
  );
}
