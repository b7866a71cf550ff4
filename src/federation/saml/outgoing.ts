import { type Profile, SAML, type SamlSigningOptions } from '@node-saml/node-saml';
import { signSamlPost } from '@node-saml/node-saml/lib/saml-post-signing';
import type { NameId } from '../identity';
import type { Endpoint } from '../settings';
import { configOf, type SamlLink } from './link';

/** Where to send the browser: by a redirect, or with fields by a form. */
export interface Outgoing {
  url: string;
  fields?: Record<string, string>;
}

export async function signInRequest(
  link: SamlLink,
  id: string,
  forceAuthn: boolean,
  relayState = '',
): Promise<Outgoing> {
  const { binding, url } = link.provider.signOn;
  const saml = new SAML(
    configOf(link, { generateUniqueId: () => id, forceAuthn, skipRequestCompression: binding === 'post' }),
  );
  if (binding === 'redirect') return { url: await saml.getAuthorizeUrlAsync(relayState, undefined) };
  return { url, fields: (await saml.getAuthorizeMessageAsync(relayState)) as Record<string, string> };
}

/** The library sends logout messages by the redirect binding only. */
function posted(saml: SAML, url: string, field: string, xml: string, relayState: string): Outgoing {
  const signed = saml.options.privateKey ? signSamlPost(xml, '/*', saml.options as SamlSigningOptions) : xml;
  const fields = { [field]: Buffer.from(signed).toString('base64'), ...(relayState && { RelayState: relayState }) };
  return { url, fields };
}

export async function logoutRequest(
  link: SamlLink,
  { binding, url }: Endpoint,
  id: string,
  { nameId, sessionIndex }: { nameId: NameId; sessionIndex?: string },
): Promise<Outgoing> {
  const saml = new SAML(configOf(link, { logoutUrl: url, generateUniqueId: () => id }));
  const { value: nameID, format: nameIDFormat, nameQualifier, spNameQualifier } = nameId;
  const user = { nameID, nameIDFormat, nameQualifier, spNameQualifier, sessionIndex } as Profile;
  if (binding === 'redirect') return { url: await saml.getLogoutUrlAsync(user, '', {}) };
  return posted(saml, url, 'SAMLRequest', await saml._generateLogoutRequest(user), '');
}

export async function logoutResponse(
  link: SamlLink,
  { binding, url, responseUrl = url }: Endpoint,
  { id, relayState }: { id: string; relayState: string },
): Promise<Outgoing> {
  const saml = new SAML(configOf(link, { logoutUrl: responseUrl }));
  const request = { ID: id } as Profile;
  if (binding === 'redirect') return { url: await saml.getLogoutResponseUrlAsync(request, relayState, {}, true) };
  return posted(saml, responseUrl, 'SAMLResponse', saml._generateLogoutResponse(request, true), relayState);
}
