import { cite, SignInFailure } from '../failure';
import { SSO_LIMITS } from '../limits';
import type { SamlProvider } from '../settings';
import { checkEncryption, isEncrypted, isMalleable } from './encryption';
import type { SamlLink } from './link';
import {
  claimedCertificates,
  clockFailure,
  complaintIn,
  requireAddress,
  requireIssuer,
  signatureFailure,
  signaturesOn,
} from './message';
import { attributeOf, first } from './xml';

// What is read of a response without a signature to vouch for it: reasons to refuse it, and nothing else.

export const signaturesIn = (response: Element): Element[] =>
  signaturesOn(response, first(response, 'assertion', 'Assertion'));

export function checkEnvelope(response: Element, { provider, urls, keyPairs }: SamlLink): void {
  const complaint = complaintIn(response);
  if (complaint) throw new SignInFailure('provider_refused', `The provider answered ${cite(complaint)}.`);
  requireIssuer(response, provider);
  const destination = attributeOf(response, 'Destination');
  if (destination !== undefined || signaturesOn(response).length > 0) {
    requireAddress('Destination', destination, urls.acsUrl);
  }
  checkEncryption(response);
  if (isEncrypted(response) && keyPairs.length === 0) {
    throw new SignInFailure(
      'encryption',
      'The assertion is encrypted. Turn that off at the provider, or ask the operator to set sso.keyPair.',
    );
  }
}

/** Rests on nothing but what is outside the ciphertext. */
function explainFromOutside(response: Element, provider: SamlProvider): SignInFailure {
  const signatures = signaturesIn(response);
  if (claimedCertificates(signatures).some((each) => !provider.certificates.includes(each))) {
    return signatureFailure(signatures, provider);
  }
  const issued = attributeOf(response, 'IssueInstant');
  if (Math.abs(Date.now() - Date.parse(issued ?? '')) > SSO_LIMITS.clockSkewMs) {
    return clockFailure(`The response was issued at ${cite(issued)}.`);
  }
  return new SignInFailure(
    'encryption',
    'The assertion cannot be decrypted, is not signed with a known certificate, or is for another audience. Give the provider our current metadata, and upload its own again.',
  );
}

/** The cause behind the library's refusal. */
export function explain(error: unknown, response: Element, { provider, urls }: SamlLink): SignInFailure {
  if (isMalleable(response)) return explainFromOutside(response, provider);
  const message = String((error as Error | undefined)?.message);
  const received = cite(/ Received: (.*)$/s.exec(message)?.[1]);
  if (/^SAML assertion (audience|has no Audience|AudienceRestriction)/.test(message)) {
    return new SignInFailure('wrong_audience', `The audience is ${received}. At the provider, enter ${urls.entityId}.`);
  }
  if (/^(SAML assertion (expired|not yet valid)|No valid subject confirmation)/.test(message)) {
    return clockFailure('The assertion has expired, or is not yet valid.');
  }
  if (isEncrypted(response)) return explainFromOutside(response, provider);
  if (/multiple assertions/.test(message))
    return new SignInFailure('malformed', 'The response has several assertions.');
  if (/signature/i.test(message)) return signatureFailure(signaturesIn(response), provider);
  return new SignInFailure('malformed', `The response cannot be read: ${cite(message)}.`);
}
