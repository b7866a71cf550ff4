import { DOMParser } from '@xmldom/xmldom';
import { CttmError } from '../../base/errors';
import { SSO_LIMITS } from '../limits';

export const NS = {
  metadata: 'urn:oasis:names:tc:SAML:2.0:metadata',
  protocol: 'urn:oasis:names:tc:SAML:2.0:protocol',
  assertion: 'urn:oasis:names:tc:SAML:2.0:assertion',
  signature: 'http://www.w3.org/2000/09/xmldsig#',
} as const;

export const BINDINGS = {
  redirect: 'urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Redirect',
  post: 'urn:oasis:names:tc:SAML:2.0:bindings:HTTP-POST',
} as const;

export function elementsIn(parent: Element | undefined): Element[] {
  return Array.from(parent?.childNodes ?? []).filter((node): node is Element => node.nodeType === 1);
}

export function is(element: Element, ns: keyof typeof NS, name: string): boolean {
  return element.localName === name && element.namespaceURI === NS[ns];
}

/** The elements at the end of a path of direct children. Nothing is searched for, so nothing can be slipped in. */
export function all(parent: Element | undefined, ns: keyof typeof NS, ...path: string[]): Element[] {
  return path.reduce(
    (parents, name) => parents.flatMap(elementsIn).filter((child) => is(child, ns, name)),
    parent ? [parent] : [],
  );
}

export function first(parent: Element | undefined, ns: keyof typeof NS, ...path: string[]): Element | undefined {
  return all(parent, ns, ...path)[0];
}

export function attributeOf(element: Element | undefined, name: string): string | undefined {
  return element?.getAttribute(name) || undefined;
}

export function textOf(element: Element | undefined): string | undefined {
  return element?.textContent || undefined;
}

/** Without the white space that a provider which indents its XML puts around it. */
export function trimmedTextOf(element: Element | undefined): string | undefined {
  const text = textOf(element) ?? '';
  let [start, end] = [0, text.length];
  while (start < end && ' \t\r\n'.includes(text.charAt(start))) start++;
  while (start < end && ' \t\r\n'.includes(text.charAt(end - 1))) end--;
  return text.slice(start, end) || undefined;
}

/** Counts elements, comments and attributes without parsing. */
export function hasMoreNodes(text: string, most: number): boolean {
  // The parser lets stray end tags pass, and each parts the text around it into two nodes.
  return [/<(?!\/)|=\s*["']/, /<\//].some((mark) => text.split(mark, most + 2).length > most + 1);
}

function isTooDeep(root: Element): boolean {
  let level = [root];
  for (let depth = 0; level.length > 0 && depth < SSO_LIMITS.xmlDepth; depth++) level = level.flatMap(elementsIn);
  return level.length > 0;
}

/** The root element of a document from outside. `what` starts the sentence of a refusal. */
export function parseXml(text: string, what: string, mostNodes: number): Element {
  if (/<!(DOCTYPE|ENTITY)/i.test(text)) {
    throw new CttmError('invalid', `${what} has a DOCTYPE, which is not allowed. Is it a web page, and not the XML?`);
  }
  const tooComplex = new CttmError(
    'limit',
    `${what} may have at most ${mostNodes} elements and attributes, nested at most ${SSO_LIMITS.xmlDepth} deep.`,
  );
  if (hasMoreNodes(text, mostNodes)) throw tooComplex;

  let fault: string | undefined;
  const errorHandler = (_level: string, message: unknown): never => {
    const line = /line:(\d+)/.exec(String(message))?.[1];
    throw new Error((fault ??= line ? ` near line ${line}` : ''));
  };
  let root: Element | undefined;
  try {
    root = new DOMParser({ locator: {}, errorHandler }).parseFromString(text, 'text/xml').documentElement;
  } catch {
    root = undefined;
  }
  if (!root || fault !== undefined) throw new CttmError('invalid', `${what} is not well-formed XML${fault ?? ''}.`);
  if (isTooDeep(root)) throw tooComplex;
  return root;
}
