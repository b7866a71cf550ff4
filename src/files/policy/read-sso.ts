import { invalidAt } from '../../base/source-positions';
import { defined } from '../../base/values';
import type { Work } from '../../base/work';
import type { Node } from '../text/tree';
import { fieldsOf, flagOf, itemsOf, positionOf, textOf } from './nodes';
import * as schema from './schema';

const optionalText = (node: Node | undefined, what: string): string | undefined => node && textOf(node, what);

function* textsOf(node: Node, what: string): Work<string[]> {
  const texts: string[] = [];
  for (const item of itemsOf(node, what)) yield void texts.push(textOf(item, what));
  return texts;
}

function* valuesOf(node: Node | undefined, what: string): Work<string | string[] | undefined> {
  return node && Array.isArray(node.value) ? yield* textsOf(node, what) : optionalText(node, what);
}

function readSaml(node: Node): object {
  const { metadata, entityId, allowUnsolicited } = fieldsOf(node, schema.saml, 'saml');
  return defined({
    metadata: textOf(metadata, 'metadata'),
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
  const { issuer, clientId, scopes } = fieldsOf(node, schema.oidc, 'oidc');
  return defined({
    issuer: textOf(issuer, 'issuer'),
    clientId: textOf(clientId, 'clientId'),
    scopes: scopes && (yield* textsOf(scopes, 'scopes')),
  });
}

/** The options of `configureSso`, which checks their values. */
export function* readSso(node: Node): Work<object> {
  const { saml, oidc, userAttribute, createUsers, roleRules } = fieldsOf(node, schema.sso, 'sso');
  const rules: object[] = [];
  for (const item of itemsOf(roleRules, 'roleRules')) {
    const { attribute, equals, notEquals, role } = fieldsOf(item, schema.roleRule, 'A role rule');
    const rule = {
      attribute: optionalText(attribute, 'attribute'),
      equals: yield* valuesOf(equals, 'equals'),
      notEquals: yield* valuesOf(notEquals, 'notEquals'),
      role: textOf(role, 'role'),
    };
    yield void rules.push(defined(rule));
  }
  return defined({
    saml: saml && readSaml(saml),
    oidc: oidc && (yield* readOidc(oidc)),
    userAttribute: optionalText(userAttribute, 'userAttribute'),
    createUsers: flagOf(createUsers, 'createUsers'),
    roleRules: rules,
  });
}
