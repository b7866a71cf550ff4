import { CttmError } from '../../base/errors';
import { defined } from '../../base/values';
import { webUrl } from '../addresses';
import { cite } from '../failure';
import { SSO_LIMITS } from '../limits';
import type { Endpoint, SamlProvider } from '../settings';
import { readText } from '../text';
import { certificatesIn } from './certificates';
import { metadataText } from './decode';
import { all, attributeOf, BINDINGS, is, NS, parseXml } from './xml';

const invalid = (message: string): CttmError => new CttmError('invalid', message);
const idOf = (entity: Element): string | undefined => attributeOf(entity, 'entityID')?.trim();

function entitiesIn(element: Element): Element[] {
  if (is(element, 'metadata', 'EntityDescriptor')) return [element];
  return ['EntityDescriptor', 'EntitiesDescriptor'].flatMap((name) =>
    all(element, 'metadata', name).flatMap(entitiesIn),
  );
}

function providerRoleOf(entity: Element): Element | undefined {
  return all(entity, 'metadata', 'IDPSSODescriptor').find(
    (role) => attributeOf(role, 'protocolSupportEnumeration')?.includes(NS.protocol) ?? true,
  );
}

function chooseEntity(entities: Element[], entityId: string | undefined): Element {
  if (entities.length === 0) throw invalid('This is not SAML 2 metadata: it has no EntityDescriptor.');
  const providers = entities.filter(providerRoleOf);
  if (providers.length === 0) {
    throw invalid(
      entities.some((entity) => all(entity, 'metadata', 'SPSSODescriptor').length > 0)
        ? "This is the metadata of a service provider. Give your identity provider's metadata."
        : 'The metadata has no identity provider that speaks SAML 2 (no such IDPSSODescriptor).',
    );
  }
  const [chosen, another] = providers.filter((entity) => entityId === undefined || idOf(entity) === entityId);
  if (chosen && !another) return chosen;
  const choices = providers.slice(0, 10).map(idOf).map(cite).join(', ') + (providers.length > 10 ? ', …' : '');
  throw invalid(
    chosen
      ? `The metadata holds several identity providers. Choose one with saml.entityId: ${choices}.`
      : `The metadata holds no identity provider ${cite(entityId)}. It holds: ${choices}.`,
  );
}

function readValue(value: string | undefined, name: string): string {
  const text = readText(value?.trim(), `In the metadata, ${name}`);
  if (!text.includes('\ufffd')) return text;
  throw invalid(`In the metadata, ${name} ${cite(text)} has broken characters. Save the file as UTF-8.`);
}

function readUrl(value: string | undefined, service: string): string {
  const url = readValue(value, `the location of ${service}`);
  if (webUrl(url)) return url;
  throw invalid(`In the metadata, ${service} is at ${cite(url)}, which is not an http or https URL.`);
}

/** The redirect binding comes first, since it needs no page in between. */
function endpointOf(role: Element, service: string): Endpoint | undefined {
  for (const binding of ['redirect', 'post'] as const) {
    const element = all(role, 'metadata', service).find((each) => attributeOf(each, 'Binding') === BINDINGS[binding]);
    if (!element) continue;
    const responseUrl = attributeOf(element, 'ResponseLocation');
    return defined({
      binding,
      url: readUrl(attributeOf(element, 'Location'), service),
      responseUrl: responseUrl && readUrl(responseUrl, service),
    });
  }
  return undefined;
}

function signingCertificatesOf(role: Element): string[] {
  const keys = all(role, 'metadata', 'KeyDescriptor').filter((key) => attributeOf(key, 'use') !== 'encryption');
  const count = keys.flatMap((key) => all(key, 'signature', 'KeyInfo', 'X509Data', 'X509Certificate')).length;
  if (count === 0) throw invalid('The metadata has no signing certificate. Create one at the provider first.');
  if (count > SSO_LIMITS.certificates) {
    throw new CttmError('limit', `The metadata may have at most ${SSO_LIMITS.certificates} signing certificates.`);
  }
  const certificates = keys.flatMap(certificatesIn);
  if (certificates.includes(undefined)) {
    throw invalid('A signing certificate in the metadata cannot be read. Download the metadata again.');
  }
  return [...new Set(certificates as string[])];
}

/** What sign-in needs from an identity provider's metadata. A signature on the metadata is not checked. */
export function readMetadata(metadata: unknown, entityId?: string): SamlProvider {
  const root = parseXml(metadataText(metadata), 'The metadata', SSO_LIMITS.metadataNodes);
  const entity = chooseEntity(entitiesIn(root), entityId);
  const role = providerRoleOf(entity) as Element;
  const signOn = endpointOf(role, 'SingleSignOnService');
  if (!signOn) throw invalid('The metadata has no SingleSignOnService with the HTTP-Redirect or HTTP-POST binding.');
  return defined({
    entityId: readValue(idOf(entity), 'entityID'),
    certificates: signingCertificatesOf(role),
    signOn,
    logout: endpointOf(role, 'SingleLogoutService'),
    wantsSignedRequests: /^\s*(true|1)\s*$/.test(attributeOf(role, 'WantAuthnRequestsSigned') ?? ''),
  });
}
