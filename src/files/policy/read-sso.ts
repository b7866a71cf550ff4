import { readDomains } from '../../base/domains';
import { at, invalidAt } from '../../base/source-positions';
import { defined, readList } from '../../base/values';
import type { Work } from '../../base/work';
import { ATTRIBUTE_LIMITS } from '../../policy/conditions';
import { type Binding, MOST_BINDINGS } from '../../policy/rules/bindings';
import type { Node } from '../text/tree';
import { entriesOf, fieldsOf, flagOf, itemsOf, positionOf, textOf } from './nodes';
import * as schema from './schema';

const optionalText = (node: Node | undefined, what: string): string | undefined => node && textOf(node, what);

function* textsOf(node: Node, what: string): Work<string[]> {
  const texts: string[] = [];
  for (const item of itemsOf(node, what)) {
    texts.push(textOf(item, what));
    yield;
  }
  return texts;
}

function* valuesOf(node: Node | undefined, what: string): Work<string | string[] | undefined> {
  return node && Array.isArray(node.value) ? yield* textsOf(node, what) : optionalText(node, what);
}

function readSaml(node: Node): object {
  const { metadata, metadataUrl, entityId, allowUnsolicited } = fieldsOf(node, schema.saml, 'saml');
  if (!metadata && !metadataUrl) throw invalidAt(positionOf(node), 'saml needs metadata or metadataUrl.');
  return defined({
    metadata: optionalText(metadata, 'metadata'),
    metadataUrl: optionalText(metadataUrl, 'metadataUrl'),
    entityId: optionalText(entityId, 'entityId'),
    allowUnsolicited: flagOf(allowUnsolicited, 'allowUnsolicited'),
  });
}

function* readOidc(node: Node): Work<object> {
  const secret = node.value instanceof Map && node.value.get('clientSecret');
  if (secret) {
    throw invalidAt(
      positionOf(secret),
      'A policy file holds no secret. Set clientSecret in the console or with configureSso.',
    );
  }
  const { issuer, clientId, scopes, userInfo, endSession } = fieldsOf(node, schema.oidc, 'oidc');
  return defined({
    issuer: textOf(issuer, 'issuer'),
    clientId: textOf(clientId, 'clientId'),
    scopes: scopes && (yield* textsOf(scopes, 'scopes')),
    userInfo: flagOf(userInfo, 'userInfo'),
    endSession: flagOf(endSession, 'endSession'),
  });
}

function* conditionOf({ attribute, equals, notEquals }: Partial<Record<string, Node>>): Work<object> {
  return defined({
    attribute: optionalText(attribute, 'attribute'),
    equals: yield* valuesOf(equals, 'equals'),
    notEquals: yield* valuesOf(notEquals, 'notEquals'),
  });
}

function wholeNumberOf(node: Node, what: string): number {
  const text = textOf(node, what);
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw invalidAt(positionOf(node), `${what} must be a whole number of milliseconds, such as 2592000000 for 30 days.`);
}

function sourceOf(node: Node): unknown {
  if (!(node.value instanceof Map)) return textOf(node, "The provider's name for an attribute");
  const { from, list } = fieldsOf(node, schema.attributeSource, 'An attribute to keep');
  return flagOf(list, 'list') ? { from: textOf(from, 'from'), list: true } : textOf(from, 'from');
}

/** Always as a map, which is how stored settings are shown, so that the two compare. */
function keptAttributesOf(node: Node): object | undefined {
  const given = Array.isArray(node.value) ? node.value : entriesOf(node, 'attributes', 'a list or a map');
  at(positionOf(node), () => readList([...given.values()], 'attributes', ATTRIBUTE_LIMITS.attributes));
  const entries = Array.isArray(given)
    ? given.map((item) => [textOf(item, 'An attribute to keep'), sourceOf(item)])
    : [...given].map(([name, source]) => [name, sourceOf(source)]);
  return entries.length > 0 ? (Object.fromEntries(entries) as object) : undefined;
}

/** The options of `configureSso`, which checks their values. */
export function* readSso(node: Node): Work<object> {
  const { saml, oidc, userAttribute, createUsers, lapseAfterMs, attributes, ...rules } = fieldsOf(
    node,
    schema.sso,
    'sso',
  );
  const [signInRules, roleRules]: [object[], object[]] = [[], []];
  for (const item of itemsOf(rules.signInRules, 'signInRules')) {
    signInRules.push(yield* conditionOf(fieldsOf(item, schema.signInRule, 'A sign-in rule')));
    yield;
  }
  for (const item of itemsOf(rules.roleRules, 'roleRules')) {
    const fields = fieldsOf(item, schema.roleRule, 'A role rule');
    roleRules.push({ ...(yield* conditionOf(fields)), role: textOf(fields.role, 'role') });
    yield;
  }
  return defined({
    saml: saml && readSaml(saml),
    oidc: oidc && (yield* readOidc(oidc)),
    userAttribute: optionalText(userAttribute, 'userAttribute'),
    createUsers: flagOf(createUsers, 'createUsers'),
    signInRules: signInRules.length > 0 ? signInRules : undefined,
    roleRules,
    lapseAfterMs: lapseAfterMs && wholeNumberOf(lapseAfterMs, 'lapseAfterMs'),
    attributes: attributes && keptAttributesOf(attributes),
  });
}

export function* domainsIn(node: Node): Work<string[]> {
  const texts = yield* textsOf(node, 'domains');
  return at(positionOf(node), () => readDomains(texts));
}

function digestIn(node: Node, what: string): string {
  const text = textOf(node, what);
  if (/^[\da-f]{32,64}$/.test(text)) return text;
  throw invalidAt(positionOf(node), `A binding's ${what} must be a digest, just as an export gives it.`);
}

export function bindingsIn(node: Node): Binding[] {
  const items = itemsOf(node, 'bindings');
  at(positionOf(node), () => readList(items, 'bindings', MOST_BINDINGS));
  return items.map((item) => {
    const { provider, id } = fieldsOf(item, schema.binding, 'A binding');
    return { provider: digestIn(provider, 'provider'), id: digestIn(id, 'id') };
  });
}
