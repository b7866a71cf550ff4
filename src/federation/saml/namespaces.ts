import { XMLSerializer } from '@xmldom/xmldom';
import { parseMessage } from './message';

const ROOT_NAME = /<(?![?!])[^\s/>]+/;

/** In its own name, in its attributes' names, and in a value such as `xsi:type="xs:string"`. */
function prefixesUsedBy(element: Element): string[] {
  const attributes = Array.from(element.attributes);
  const types = attributes.filter(({ localName }) => localName === 'type').map(({ value }) => value);
  const names = [element.tagName, ...attributes.map(({ name }) => name), ...types];
  return names.flatMap((name) => /^([^:]+):/.exec(name)?.[1] ?? []);
}

/** The names of the attributes, such as `xmlns:saml`, that an element needs and lacks. */
function missingDeclarations(root: Element): Set<string> {
  const prefixes = [root, ...Array.from(root.getElementsByTagName('*'))].flatMap((element) =>
    prefixesUsedBy(element).filter((prefix) => element.lookupNamespaceURI(prefix) === null),
  );
  const lacksDefault = !root.prefix && !root.hasAttribute('xmlns');
  return new Set([...prefixes.map((prefix) => `xmlns:${prefix}`), ...(lacksDefault ? ['xmlns'] : [])]);
}

/**
 * A decrypted element may use prefixes that are declared around it, on `ancestors`, of which the nearest comes first.
 * Only those declarations are added, and to the text itself, since any other change could break its signature.
 */
export function withInheritedNamespaces(xml: string, ancestors: Element[]): string {
  const around = ancestors.flatMap((ancestor) => Array.from(ancestor.attributes));
  const inherited = [...missingDeclarations(parseMessage(xml))]
    .flatMap((missing) => around.find(({ name }) => name === missing) ?? [])
    .map((declaration) => new XMLSerializer().serializeToString(declaration));
  return xml.replace(ROOT_NAME, (start) => start + inherited.join(''));
}
