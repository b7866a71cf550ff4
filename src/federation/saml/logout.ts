import { SAML } from '@node-saml/node-saml';
import { CttmError } from '../../base/errors';
import { cite, SignInFailure } from '../failure';
import type { Logout } from '../identity';
import { checkEncryption, isEncrypted } from './encryption';
import { configOf, type SamlLink } from './link';
import {
  clockFailure,
  complaintIn,
  openMessage,
  requireAddress,
  requireIssuer,
  requireRecent,
  signatureFailure,
  signaturesOn,
} from './message';
import { encryptedIdIn, nameIdIn } from './name-id';
import { inThread } from './thread';
import { all, attributeOf, trimmedTextOf } from './xml';

/** A logout message as it came: in a form, or else in a query, whose signature covers its very text. */
export interface Incoming {
  fields: Record<string, unknown>;
  query?: string;
}

export interface VerifiedLogout extends Logout {
  relayState: string;
}

function verifySignature(link: SamlLink, request: Element, { fields, query }: Incoming): Promise<unknown> {
  const [config, text] = [configOf(link), query ?? (fields.SAMLRequest as string)];
  if (isEncrypted(request))
    return inThread(link, query === undefined ? 'postedLogout' : 'redirectedLogout', text, config);
  const saml = new SAML(config);
  return query === undefined ? saml.validatePostRequestAsync({ SAMLRequest: text }) : saml.validateRedirectAsync(text);
}

export async function verifyLogoutRequest(link: SamlLink, { fields, query }: Incoming): Promise<VerifiedLogout> {
  const request = openMessage(fields.SAMLRequest, 'LogoutRequest', query !== undefined);
  const signatures = signaturesOn(request);
  if (query === undefined ? signatures.length === 0 : !fields.Signature) {
    throw new SignInFailure('unsigned', 'The logout request has no signature. Have the provider sign logout messages.');
  }
  requireIssuer(request, link.provider);
  requireAddress('Destination', attributeOf(request, 'Destination'), link.urls.logoutUrl);
  requireRecent(request);
  checkEncryption(request);

  await verifySignature(link, request, { fields, query }).catch((error: Error) => {
    if (error instanceof CttmError) throw error;
    if (/^SAML assertion/.test(error.message)) throw clockFailure('The logout request has expired.');
    if (/^Invalid (query signature|signature on)/.test(error.message)) {
      throw signatureFailure(query === undefined ? signatures : [request], link.provider);
    }
    throw new SignInFailure('malformed', `The logout request cannot be read: ${cite(error.message)}.`);
  });
  // The signature covers the whole element, of which the library gives only a part.
  const sessionIndexes = all(request, 'protocol', 'SessionIndex').flatMap((each) => trimmedTextOf(each) ?? []);
  const nameId = nameIdIn(request) ?? (await encryptedIdIn(link, request));
  if (!nameId && sessionIndexes.length === 0) {
    throw new SignInFailure(
      isEncrypted(request) ? 'encryption' : 'malformed',
      'The logout request has no SessionIndex, and no NameID that can be read or decrypted.',
    );
  }
  return {
    id: attributeOf(request, 'ID') as string,
    nameId: nameId?.value,
    sessionIndexes,
    relayState: typeof fields.RelayState === 'string' ? fields.RelayState : '',
  };
}

/** It needs no signature: the session ended before the request left, and this only chooses the next page. */
export function readLogoutResponse({ fields, query }: Incoming): { requestId?: string; isComplete: boolean } {
  const response = openMessage(fields.SAMLResponse, 'LogoutResponse', query !== undefined);
  return { requestId: attributeOf(response, 'InResponseTo'), isComplete: complaintIn(response) === undefined };
}
