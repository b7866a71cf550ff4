import type { SamlConfig } from '@node-saml/node-saml';
import { CttmError } from '../../base/errors';
import { SignInFailure } from '../failure';
import type { Vouched } from '../identity';
import { confirmationIn, vouchedIn } from './assertion';
import { isEncrypted } from './encryption';
import { checkEnvelope, explain, signaturesIn } from './envelope';
import { configOf, type SamlLink } from './link';
import { claimedCertificates, openMessage, parseMessage, requireIssuer, requireRecent } from './message';
import { inThread, type Signed } from './thread';
import { attributeOf, hasMoreNodes } from './xml';

/** Up to this many nodes, in all passes together, are verified on the event loop. */
const QUICK_NODES = 300;

/** Has the library decrypt a response and verify its signature, audience and times. */
export type Verify = (config: SamlConfig, response: string) => Promise<Signed>;

export interface VerifiedResponse {
  vouched: Vouched;
  assertionId: string;
  /** The request that it answers. None if the sign-in started at the provider. */
  requestId?: string;
}

async function findSigned(link: SamlLink, response: Element, encoded: string, verify: Verify): Promise<Signed> {
  // Each certificate that is tried costs a pass over the document.
  const claimed = claimedCertificates(signaturesIn(response));
  const named = link.provider.certificates.filter((each) => claimed.includes(each));
  const idpCert = named.length > 0 ? named : link.provider.certificates;
  const xml = Buffer.from(encoded, 'base64').toString();
  const isSlow = isEncrypted(response) || hasMoreNodes(xml, Math.floor(QUICK_NODES / idpCert.length));
  const config = configOf(link, { idpCert });
  return (isSlow ? inThread(link, 'response', encoded, config) : verify(config, encoded)).catch((error: unknown) => {
    throw error instanceof CttmError ? error : explain(error, response, link);
  });
}

/** Verifies all that a response can prove by itself. It is yet to be tied to a request, and used only once. */
export async function verifyResponse(link: SamlLink, encoded: unknown, verify: Verify): Promise<VerifiedResponse> {
  const response = openMessage(encoded, 'Response');
  checkEnvelope(response, link);
  const signed = await findSigned(link, response, encoded as string, verify);

  const assertion = parseMessage(signed.assertionXml);
  requireIssuer(assertion, link.provider);
  const assertionId = attributeOf(assertion, 'ID');
  if (!assertionId) throw new SignInFailure('malformed', 'The assertion has no ID.');
  requireRecent(assertion);
  const confirmation = confirmationIn(assertion, link.urls.acsUrl);
  const vouched = await vouchedIn(link, assertion);

  // The library takes it from the envelope only if that is signed, but also from an attribute of this name.
  const isPosed = vouched.attributes.some(([name]) => name === 'inResponseTo');
  const signedId = isPosed ? undefined : (signed.inResponseTo as string | undefined) || undefined;
  const requestId = attributeOf(confirmation, 'InResponseTo') ?? signedId;
  if ((attributeOf(response, 'InResponseTo') ?? requestId) !== requestId) {
    throw new SignInFailure('unknown_request', 'The response names a request that its signed assertion does not.');
  }
  return { vouched, assertionId, requestId };
}
