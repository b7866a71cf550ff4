import { readTrustType } from '../../policy/facts/trusts';
import { CttmError, quote } from '../../base/errors';
import { fold, readTenantName } from '../../policy/facts/names';
import type { Passed } from '../../policy/decisions/terms';
import { readCatalog } from '../../policy/rules/stated-catalog';
import { at, invalidAt, located } from '../../base/source-positions';
import type { Part, StatedName, Statement } from '../../policy/rules/statement';
import type { Work } from '../../base/work';
import { type Node, type Token, treeOf } from '../text/tree';
import {
  entriesOf,
  fieldsOf,
  itemsOf,
  oneOrMoreOf,
  plainOf,
  positionOf,
  textOf,
  timeOf,
  typedScalar,
  valueOf,
} from './nodes';
import { namesOf, Pairs, readPart } from './read-part';
import * as schema from './schema';

export interface Assertion extends Passed {
  user: string;
  permission: string;
  expected: 'allow' | 'deny';
  at?: number;
  line?: number;
}

export interface PolicyFile extends Statement {
  assertions: Assertion[];
}

const VERSION_LINE = `"version: ${schema.FILE_VERSION}"`;

function requireVersion(root: Node): void {
  const entries = entriesOf(root, 'A policy file', `a map with ${VERSION_LINE} and tenants`);
  const version = entries.get('version');
  if (!version) {
    throw invalidAt(
      positionOf(root),
      `The file has no ${VERSION_LINE}. An export ends with it, so it may be cut short. If not, add it.`,
    );
  }
  const text = textOf(version, 'version');
  if (Number(text) === schema.FILE_VERSION) return;
  throw invalidAt(positionOf(version), `This cttm reads files with ${VERSION_LINE}, and this one has ${quote(text)}.`);
}

function* readTest(node: Node, assertions: Assertion[], pairs: Pairs): Work<void> {
  const fields = fieldsOf(node, schema.test, 'A test');
  const [time, before] = [timeOf(fields.at, 'at'), assertions.length];
  const users = yield* namesOf(oneOrMoreOf(fields.user), 'user', ['user']);
  const passed: Passed = {};
  for (const key of ['resource', 'context'] as const) {
    const given = fields[key];
    if (given && entriesOf(given, key, 'a map', '{} for an empty one')) passed[key] = yield* plainOf(given);
  }
  for (const expected of ['allow', 'deny'] as const) {
    const permissions = yield* namesOf(oneOrMoreOf(fields[expected]), expected, ['permission']);
    pairs.add(node, users.length, permissions.length);
    for (const { name: permission, line } of permissions) {
      for (const { name: user } of users) {
        assertions.push({ user, permission, expected, at: time, ...passed, line });
        yield;
      }
    }
  }
  if (assertions.length === before) {
    throw invalidAt(positionOf(node), 'This test asserts nothing. Give it a user, and permissions to allow or deny.');
  }
}

function* readCatalogAt(node: Node): Work<Statement['catalog']> {
  const { version } = fieldsOf(node, schema.catalog, 'catalog');
  // Its names are texts, whatever they look like.
  const given = yield* plainOf(node, (scalar) => (scalar === version ? typedScalar(scalar) : scalar.value));
  try {
    return { ...(yield* readCatalog(given)), ...positionOf(node) };
  } catch (error) {
    throw located(error, positionOf(node));
  }
}

/** Reads a file's tokens. Its refusals name a line, and leave the file's name to the caller. */
export function* readPolicy(tokens: Iterable<Token>, mostValues: number): Work<PolicyFile> {
  const root = yield* treeOf(tokens, mostValues);
  if (!root) throw new CttmError('invalid', `The file is empty. A policy file has ${VERSION_LINE} and tenants.`);
  requireVersion(root);
  const fields = fieldsOf(root, schema.policyFile, 'A policy file');
  const pairs = new Pairs();

  const lines = new Map<string, number>();
  function readOnce(text: string, line: number): string {
    const earlier = lines.get(fold(readTenantName(text)));
    if (earlier) throw new CttmError('invalid', `The tenant ${text} is also on line ${earlier}. Name it once.`);
    lines.set(fold(text), line);
    return text;
  }
  const parts: Part[] = [];
  for (const [name, node] of fields.tenants ? entriesOf(fields.tenants, 'tenants', 'a map of tenants by name') : []) {
    const tenant = at(positionOf(node), () => readOnce(name, positionOf(node).line));
    parts.push(yield* readPart(tenant, node, pairs));
    yield;
  }
  const deletedTenants: StatedName[] = [];
  for (const node of itemsOf(fields.deletedTenants, 'deletedTenants')) {
    const name = valueOf(node, 'A tenant', (text) => readOnce(text, node.line));
    deletedTenants.push({ name, line: node.line });
    yield;
  }
  const assertions: Assertion[] = [];
  for (const node of itemsOf(fields.tests, 'tests')) yield* readTest(node, assertions, pairs);

  const types = new Set<ReturnType<typeof readTrustType>>();
  for (const node of itemsOf(fields.trustTypes, 'trustTypes')) {
    types.add(valueOf(node, 'A type', readTrustType));
    yield;
  }
  const trustTypes = fields.trustTypes && { types: [...types], ...positionOf(fields.trustTypes) };
  const catalog = fields.catalog && (yield* readCatalogAt(fields.catalog));
  return { trustTypes, catalog, parts, deletedTenants, assertions };
}
