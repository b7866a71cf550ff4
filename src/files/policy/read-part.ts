import { readTrustType } from '../../policy/facts/trusts';
import { CttmError } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import {
  fold,
  fullName,
  kindOf,
  type NameKind,
  readName,
  readTenantName,
  sameName,
  tenantOf,
} from '../../policy/facts/names';
import { at, invalidAt, located } from '../../base/source-positions';
import type { Part, Stated, StatedFact, StatedGrant, StatedName } from '../../policy/rules/statement';
import { readRedirectUri } from '../../policy/rules/redirect-uris';
import { BYTES, hold } from '../../base/held';
import { ATTRIBUTE_LIMITS, parseAttributes } from '../../policy/conditions';
import { defined, readLabel, readList, sameJson } from '../../base/values';
import type { Work } from '../../base/work';
import { FILE_LIMITS } from '../limits';
import type { Node } from '../text/tree';
import { readEntry } from './field-types';
import {
  conditionIn,
  entriesOf,
  type Fields,
  fieldsOf,
  flagOf,
  itemsOf,
  oneOrMoreOf,
  plainOf,
  positionOf,
  textOf,
  timeOf,
  valueOf,
} from './nodes';
import { bindingsIn, domainsIn, readSso } from './read-sso';
import * as schema from './schema';

/** Counts, over a whole file, the pairs that entries with two lists stand for. */
export class Pairs {
  private count = 0;

  add(entry: Node, some: number, others: number): void {
    if (some < 2 || others < 2 || (this.count += some * others) <= FILE_LIMITS.crossedGrants) return;
    const most = FILE_LIMITS.crossedGrants;
    const message = `Entries with two lists may stand for at most ${most} pairs in all. Use a role.`;
    throw located(new CttmError('limit', message), positionOf(entry));
  }
}

/** Keeps a thing once. Two that differ are refused, since their order would decide between them. */
function keep<T extends Stated>(kept: Map<string, T>, id: string, item: T, ignored: object = {}): void {
  const key = fold(id);
  const earlier = kept.get(key);
  hold(2 * BYTES.object + 2 * key.length);
  if (!earlier) return void kept.set(key, item);
  if (sameJson({ ...earlier, ...ignored, line: 0 }, { ...item, ...ignored, line: 0 })) return;
  throw invalidAt(
    { line: item.line },
    `${id.replace('\t', ' to ')} is stated differently on line ${earlier.line}. Keep one of the two.`,
  );
}

/** Whether a listed name already ends in its own tenant. */
export function isWrittenInFull(text: string, kind: NameKind, tenant: string): boolean {
  return kindOf(text) === kind && sameName(tenantOf(text), tenant);
}

function* readUser(fields: Fields<typeof schema.boundUser>): Work<Omit<StatedName, 'name'>> {
  const { subject, bindings, label, attributes, suspended } = fields;
  // In a list every item is a text, whatever it looks like.
  const given = new Map<string, unknown>();
  for (const [name, node] of attributes ? entriesOf(attributes, 'attributes', 'a map', '{} for none') : []) {
    if (given.size > ATTRIBUTE_LIMITS.attributes) break;
    given.set(name, yield* plainOf(node, Array.isArray(node.value) ? ({ value }) => value : undefined));
  }
  return defined({
    subject: subject && textOf(subject, 'subject'),
    bindings: bindings && bindingsIn(bindings),
    label: label && valueOf(label, 'label', readLabel),
    attributes: attributes && at(positionOf(attributes), () => parseAttributes(Object.fromEntries(given))),
    suspended: flagOf(suspended, 'suspended'),
  });
}

function* readListed(node: Node, kind: NameKind, tenant: string): Work<StatedName> {
  const isMap = node.value instanceof Map;
  const user = isMap && kind === 'user' ? fieldsOf(node, schema.boundUser, 'A user') : undefined;
  const role = isMap && kind === 'role' ? fieldsOf(node, schema.ownRole, 'A role') : undefined;
  const name = valueOf((user ?? role)?.name ?? node, `A ${kind}'s name`, (text) =>
    readName(isWrittenInFull(text, kind, tenant) ? text : fullName(kind, text, tenant), [kind]),
  );
  const stated = { name: name.slice(0, -tenant.length) + tenant, line: node.line };
  if (role) return { ...stated, own: flagOf(role.own, 'own') };
  return user ? { ...stated, ...(yield* readUser(user)) } : stated;
}

export function* namesOf(nodes: Node[], what: string, kinds?: NameKind[]): Work<StatedName[]> {
  const names: StatedName[] = [];
  for (const node of nodes) {
    names.push({ name: valueOf(node, what, (text) => readName(text, kinds)), line: node.line });
    yield;
  }
  return names;
}

function* readGrants(node: Node, kept: Map<string, StatedGrant>, pairs: Pairs): Work<void> {
  const fields = fieldsOf(node, schema.grant, 'A grant');
  const terms = {
    via: fields.via && valueOf(fields.via, 'via', readTrustType),
    expiresAt: timeOf(fields.expiresAt, 'expiresAt'),
    byRule: flagOf(fields.byRule, 'byRule') || undefined,
    when: conditionIn(fields.when),
  };
  const given = yield* namesOf(oneOrMoreOf(fields.what), 'what', ['role', 'permission']);
  const holders = yield* namesOf(oneOrMoreOf(fields.to), 'to', ['user', 'role']);
  pairs.add(node, given.length, holders.length);
  for (const what of given) {
    for (const to of holders) {
      const line = holders.length > 1 ? to.line : given.length > 1 ? what.line : node.line;
      const id = `The grant of ${what.name}\t${to.name}`;
      yield keep(kept, id, { what: what.name, to: to.name, ...terms, line }, { what: '', to: '' });
    }
  }
  yield;
}

function redirectUrisIn(node: Node): string[] {
  const items = itemsOf(node, 'redirectUris');
  at(positionOf(node), () => readList(items, 'redirectUris', LIMITS.redirectUris));
  return items.map((item) => valueOf(item, 'A redirect URI', readRedirectUri));
}

export function* readPart(tenant: string, node: Node, pairs: Pairs): Work<Part> {
  const fields = fieldsOf(node, schema.part, `The tenant ${tenant}`);
  const names = new Map<string, StatedName>();
  const grants = new Map<string, StatedGrant>();

  for (const kind of ['user', 'role', 'permission'] as const) {
    for (const item of itemsOf(fields[`${kind}s`], `${kind}s`)) {
      const stated = yield* readListed(item, kind, tenant);
      yield keep(names, stated.name, stated);
    }
  }
  const lists = {} as Part['lists'];
  for (const list of schema.LISTS) {
    const kept = new Map<string, StatedFact>();
    for (const item of itemsOf((fields as Record<string, Node>)[list.key], list.key)) {
      const stated = yield* readEntry(list, tenant, item);
      yield keep(kept, list.entry(stated), stated);
    }
    lists[list.kind] = [...kept.values()];
  }
  for (const item of itemsOf(fields.grants, 'grants')) yield* readGrants(item, grants, pairs);

  return {
    tenant,
    ...positionOf(node),
    requireConsent: flagOf(fields.requireConsent, 'requireConsent'),
    redirectUris: fields.redirectUris && redirectUrisIn(fields.redirectUris),
    sponsor: fields.sponsor && valueOf(fields.sponsor, 'sponsor', readTenantName),
    domains: fields.domains && (yield* domainsIn(fields.domains)),
    names: [...names.values()],
    lists,
    grants: [...grants.values()],
    sso: fields.sso && { settings: yield* readSso(fields.sso), ...positionOf(fields.sso) },
  };
}
