import { KINDS } from '../../src/policy/kinds/table';
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { EMPTY_LOG, type Position } from '../../src/policy/facts/entries';
import { factIn, idOf } from '../../src/policy/facts/facts';
import { CURRENT_FORMAT } from '../../src/policy/facts/format';
import type { Records, Store } from '../../src/stores/store';
import { eventually } from '../support/scratch';

export function entryAfter(head: Position, effects, tenants = ['avis']) {
  return { revision: head.revision + 1, id: randomUUID(), previous: head.id, at: 1, action: 'apply', tenants, effects };
}

async function logAfter(store: Store, position: Position) {
  const read = await store.readAfter(position);
  if (read === 'diverged') throw new Error('The log diverged.');
  return read.atHead ? read.entries : [...read.entries, ...(await logAfter(store, read.entries.at(-1)!))];
}

/** The facts that a newly started process would hold, by id, but for the format that every new store has. */
export async function factsIn(store: Store) {
  const facts = new Map();
  const position = await store.load((fact) => facts.set(idOf(fact), fact));
  for (const effect of (await logAfter(store, position)).flatMap((entry) => entry.effects)) {
    if (effect.after) facts.set(idOf(effect.after), effect.after);
    else facts.delete(idOf(factIn(effect)));
  }
  expect(facts.get('format')).toEqual(CURRENT_FORMAT);
  facts.delete('format');
  return facts;
}

const byId = (facts) => new Map(facts.map((fact) => [idOf(fact), fact]));
const made = (facts) => facts.map((after) => ({ after }));
const role = (name) => ({ kind: 'role', name: `${name}#AVIS` });

const EVERY_KIND = [
  { kind: 'settings', trustTypes: ['beta'] },
  { kind: 'tenant', name: 'AVIS', born: 1, requireConsent: true, sponsor: 'UTSA' },
  { kind: 'retired', name: 'hertz' },
  { kind: 'user', name: '$ann.é😀@AVIS', born: 1, subject: 'Ann' },
  { kind: 'role', name: '__proto__#AVIS' },
  { kind: 'permission', name: 'discount%AVIS' },
  { kind: 'grant', what: 'discount%AVIS', to: '__proto__#AVIS', issuer: 'AVIS' },
  { kind: 'grant', what: '__proto__#AVIS', to: 'bob@UTSA', issuer: 'AVIS', byRule: true, expiresAt: 1893456000000 },
  { kind: 'grant', what: `${'😀'.repeat(256)}#AVIS`, to: `${'😁'.repeat(256)}#UTSA`, issuer: 'UTSA', via: 'gamma' },
  { kind: 'trust', trustor: 'AVIS', trustee: 'UTSA', type: 'gamma', scope: [], suspended: false },
  { kind: 'trust', trustor: 'AVIS', trustee: 'UTSA', type: 'alpha', suspended: true, expiresAt: 0 },
  { kind: 'answer', trustor: 'AVIS', trustee: 'UTSA', type: 'gamma', answer: 'accepted' },
  { kind: 'key', id: '0123456789abcdef', user: 'ann@AVIS', hash: 'ab', roles: [], createdAt: 1 },
  { kind: 'key', id: '1123456789abcdef', user: 'ann@AVIS', hash: 'cd', createdAt: 1 },
  { kind: 'sso', tenant: 'AVIS', roleRules: [{ role: 'a#AVIS', attribute: 'urn:oid:1.3' }], settings: { saml: {} } },
];

const ATTRIBUTES = JSON.parse(
  '{ "a.b": 1, "$c": [null, { "": 2 }], "__proto__": { "x": true }, "\\u0000": "\\ud83d" }',
);
const CLASHING = { _id: 1, revision: 99, generation: 0, deleted: true, json: '{}', tenant: 'UTSA', parties: 7 };

// A new kind needs its description, and nothing in any store.
Object.assign(KINDS, { novelty: KINDS.permission });

/** No store knows these kinds and fields. */
const NEWER = [
  ...['a@AVIS', '\ud83d@AVIS', '\ud83e@AVIS', '\0@AVIS', `${'é'.repeat(3_000)}@AVIS`].map((name) => ({
    kind: 'novelty',
    name,
    attributes: ATTRIBUTES,
    ...CLASHING,
  })),
  { kind: 'novelty', name: 'large@AVIS', text: '€'.repeat(3_000_000) },
  { kind: 'user', name: 'ann@AVIS', born: 1, label: 'Ann', attributes: ATTRIBUTES, suspended: true },
  ...Object.entries(CLASHING).map(([field, value]) => ({ kind: 'user', name: `${field}@AVIS`, [field]: value })),
  { kind: 'grant', what: 'a#AVIS', to: 'ann@AVIS', issuer: 'AVIS', when: 'false' },
  { kind: 'trust', trustor: 'AVIS', trustee: 'UTSA', type: 'beta', scope: [ATTRIBUTES], suspended: false, when: '' },
];

export function recordsSuite(recordsOf: () => Records) {
  test('records are set, replaced, and taken by one caller', async () => {
    const records = recordsOf();
    expect(await records.replace('a', 'never', 60_000)).toBe(false);
    expect(await records.get('a')).toBeUndefined();
    await records.set('a', 'one', 60_000);
    expect(await records.replace('a', 'two', 60_000)).toBe(true);
    expect(await records.get('a')).toBe('two');
    const taken = await Promise.all(Array.from({ length: 8 }, () => records.take('a')));
    expect(taken.filter(Boolean)).toEqual(['two']);
  });

  test('of racing callers one adds a record, and each count is given once', async () => {
    const records = recordsOf();
    const added = await Promise.all(Array.from({ length: 8 }, () => records.add('x'.repeat(3_000), '', 60_000)));
    expect(added.filter(Boolean)).toHaveLength(1);
    const counts = await Promise.all(Array.from({ length: 8 }, () => records.increment('n', 60_000)));
    expect(counts.sort()).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
  });

  test('an expired record is absent for every call', async () => {
    const records = recordsOf();
    for (const key of ['get', 'add', 'take', 'replace', 'count']) await records.set(key, '7', 20);
    await sleep(60);
    expect(await records.get('get')).toBeUndefined();
    expect(await records.take('take')).toBeUndefined();
    expect(await records.replace('replace', 'new', 60_000)).toBe(false);
    expect(await records.add('add', 'new', 60_000)).toBe(true);
    expect(await records.increment('count', 60_000)).toBe(1);
  });
}

/** The contract of src/stores/store.ts. `openEmpty` opens a new store, and `settled` waits for its facts to follow its log. */
export function storeSuite(openEmpty: () => Store | Promise<Store>, settled = async () => {}) {
  let store: Store;
  beforeEach(async () => {
    store = await openEmpty();
  });
  afterEach(() => store.close());

  test('starts empty', async () => {
    expect(await factsIn(store)).toEqual(new Map());
    expect(await store.readAfter(EMPTY_LOG)).toEqual({ entries: [], atHead: true });
  });

  test('gives back every kind of fact as it was, until it is deleted', async () => {
    const first = { ...entryAfter(EMPTY_LOG, made(EVERY_KIND)), tenant: 'AVIS', actor: 'ann@AVIS', keyId: 'k' };
    expect(await store.append([first])).toBe(true);
    expect(await logAfter(store, EMPTY_LOG)).toEqual([first]);
    expect(await factsIn(store)).toEqual(byId(EVERY_KIND));
    await store.append([
      entryAfter(
        first,
        EVERY_KIND.map((before) => ({ before })),
      ),
    ]);
    expect(await factsIn(store)).toEqual(new Map());
  });

  test('gives back facts of new kinds and with new fields, from the log and from its copy', async () => {
    const texts = (facts) => new Set([...facts].map((fact) => JSON.stringify(fact)));
    const first = entryAfter(EMPTY_LOG, made(NEWER));
    await store.append([first]);
    expect(texts((await logAfter(store, EMPTY_LOG))[0].effects.map(factIn))).toEqual(texts(NEWER));
    await settled();
    expect(texts((await factsIn(store)).values())).toEqual(texts(NEWER));
    await store.append([
      entryAfter(
        first,
        NEWER.map((before) => ({ before })),
      ),
    ]);
    await settled();
    expect(await factsIn(store)).toEqual(new Map());
  });

  test('a fact that moves to another tenant is there once', async () => {
    const before = { kind: 'key', id: 'a', user: 'ann@AVIS', hash: 'ab', createdAt: 1 };
    const after = { ...before, user: 'bob@UTSA' };
    const first = entryAfter(EMPTY_LOG, [{ after: before }]);
    const second = entryAfter(first, [{ before, after }]);
    await store.append([first, second, entryAfter(second, [{ before: after }])]);
    await settled();
    expect(await factsIn(store)).toEqual(new Map());
  });

  test('a replaced fact keeps none of its old fields', async () => {
    const after = { kind: 'grant', what: 'a#AVIS', to: 'ann@AVIS', issuer: 'AVIS' };
    const before = { ...after, expiresAt: 5, byRule: true };
    const first = entryAfter(EMPTY_LOG, [{ after: before }]);
    await store.append([first, entryAfter(first, [{ before, after }])]);
    expect(await factsIn(store)).toEqual(byId([after]));
  });

  test('of racing appends one wins, whole', async () => {
    const groups = ['a', 'b', 'c', 'd'].map((name) => {
      const first = entryAfter(EMPTY_LOG, made([role(name)]));
      return [first, entryAfter(first, made([role(`${name}2`)]))];
    });
    const won = await Promise.all(groups.map((group) => store.append(group)));
    expect(won.filter(Boolean)).toHaveLength(1);
    expect(await logAfter(store, EMPTY_LOG)).toEqual(groups[won.indexOf(true)]);
  });

  test('refuses an entry that does not follow the head, and notices a position of another history', async () => {
    const first = entryAfter(EMPTY_LOG, made([role('a')]));
    await store.append([first]);
    for (const position of [
      { revision: 1, id: 'other' },
      { revision: 5, id: first.id },
    ]) {
      expect(await store.append([entryAfter(position, made([role('b')]))])).toBe(false);
      expect(await store.readAfter(position)).toBe('diverged');
    }
    await store.append([entryAfter(first, made([role('c')]))]);
    expect(await store.readAfter({ revision: 1, id: 'other' })).toBe('diverged');
  });

  test('a large entry is whole, also when it is tried again under a later revision', async () => {
    const roles = Array.from({ length: 12_000 }, (_, at) => role(`r${at}`));
    const [small, large] = [entryAfter(EMPTY_LOG, made([role('a')])), entryAfter(EMPTY_LOG, made(roles))];
    await store.append([small]);
    expect(await store.append([large])).toBe(false);
    expect(await factsIn(store)).toEqual(byId([role('a')]));
    const again = { ...large, revision: 2, previous: small.id };
    expect(await store.append([again])).toBe(true);
    expect(await logAfter(store, small)).toEqual([again]);
    await eventually(async () => expect(await factsIn(store)).toEqual(byId([role('a'), ...roles])));
  });

  test('gives history newest first, by tenant and between revisions', async () => {
    const entries = [];
    for (const tenants of [['avis'], ['utsa'], ['avis', 'utsa'], ['avis2'], ['avis']]) {
      entries.push(entryAfter(entries.at(-1) ?? EMPTY_LOG, made([role(`r${entries.length}`)]), tenants));
    }
    await store.append(entries.slice(0, 3));
    await store.append(entries.slice(3));
    const revisions = async (query) =>
      (await store.history({ after: 0, before: 100, limit: 10, ...query })).map((entry) => entry.revision);
    expect(await revisions({})).toEqual([5, 4, 3, 2, 1]);
    expect(await revisions({ tenants: ['avis'] })).toEqual([5, 3, 1]);
    expect(await revisions({ tenants: ['avis', 'utsa'], limit: 3 })).toEqual([5, 3, 2]);
    expect(await revisions({ tenants: ['avis'], after: 1, before: 5 })).toEqual([3]);
    expect(await revisions({ after: 3, before: 4 })).toEqual([]);
    expect(await store.history({ after: 1, before: 3, limit: 1 })).toEqual([entries[1]]);
  });

  recordsSuite(() => store.records);
}
