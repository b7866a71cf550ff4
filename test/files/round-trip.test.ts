import { type Authority, type Change, CttmError, openAuthority } from 'cttm';
import fc from 'fast-check';
import { parse } from 'yaml';
import { policyFile } from '../../src/files/policy/schema';
import { type Fact, idOf, TRUST_TYPES } from '../../src/policy/facts/facts';
import { readName } from '../../src/policy/facts/names';
import type { Context } from '../../src/policy/rules/context';
import { grant } from '../../src/policy/rules/grants';
import { setTrustTypes } from '../../src/policy/rules/trusts';
import { inOneStep, type Work } from '../../src/base/work';
import { commitAsOperator, engineOf } from '../support/engine';
import { exported, fileOf } from './support';

const TENANTS = ['A', 'no', '007'];
const NAMES = TENANTS.flatMap((t) => [`Bob@${t}`, `x@${t}@${t}`, `r#${t}`, `1e3#${t}`, `p%${t}`]);
const START = Date.parse('2030-01-01');

const pick = <T>(items: readonly T[]) => fc.constantFrom(...items);
const maybe = <T>(arbitrary: fc.Arbitrary<T>) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const dice = fc.record({
  op: pick([...'tttttggggggggggggaadcumsrT']),
  as: pick(TENANTS),
  other: pick(TENANTS),
  type: pick(TRUST_TYPES),
  what: pick(NAMES.filter((name) => !name.includes('@'))),
  to: pick(NAMES.filter((name) => !name.includes('%'))),
  scope: maybe(fc.subarray(['r#', '1e3#', 'p%', 'Bob@'])),
  expiresAt: maybe(fc.integer({ min: 0, max: 200 }).map((after) => new Date(START + after))),
  flag: pick([false, false, true]),
  types: fc.subarray([...TRUST_TYPES], { minLength: 1 }),
});
type Dice = typeof dice extends fc.Arbitrary<infer T> ? T : never;

function step(authority: Authority, { op, as, other, type, what, to, scope, expiresAt, flag, types }: Dice) {
  const commit = (plan: (context: Context) => Work<void>) => commitAsOperator(authority, { action: 'test', plan });
  if (op === 'm') return commit((context) => grant(context, as, { what: `r#${as}`, to: `Bob@${as}`, byRule: true }));
  if (op === 'T') return commit((context) => inOneStep(() => setTrustTypes(context, types)));
  if (op === 's')
    return commit(({ draft }) => inOneStep(() => draft.put({ kind: 'user', name: `Bob@${as}`, subject: 'Bob' })));
  const changes: Record<string, Change> = {
    t: { op: 'trust', trustee: other, type, scope: scope?.map((start) => start + as), expiresAt, suspended: flag },
    g: { op: 'grant', what, to, expiresAt },
    a: { op: 'accept', trustor: other, type },
    d: { op: 'decline', trustor: other, type },
    c: { op: 'configure', requireConsent: flag },
    u: { op: 'untrust', trustee: other, type },
    r: { op: 'revoke', what, from: to },
  };
  return authority.tenant(as).apply([changes[op]!]);
}

/** Every fact in the store, read without the exporter. */
async function factsOf(authority: Authority) {
  const { store } = engineOf(authority);
  const facts = new Map<string, Fact>();
  const entries = await store.history({ after: 0, before: Infinity, limit: 10_000 });
  for (const { before, after } of entries.toReversed().flatMap(({ effects }) => effects)) {
    if (after) facts.set(idOf(after), { ...after, born: undefined } as Fact);
    else facts.delete(idOf(before!));
  }
  const settings = facts.get('settings');
  if (settings?.kind === 'settings' && settings.trustTypes.length === 3) facts.delete('settings');
  return Object.fromEntries(facts);
}

function reversed(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(reversed).reverse();
  if (typeof value !== 'object') return value;
  return Object.fromEntries(
    Object.entries(value!)
      .map(([key, item]) => [key, reversed(item)])
      .reverse(),
  );
}

async function expectRoundTrip(original: Authority, now?: () => number) {
  const [yaml, json] = [await exported(original), await exported(original, 'json')];
  expect(parse(yaml)).toEqual(JSON.parse(json));
  expect(policyFile.safeParse(JSON.parse(json)).error).toBeUndefined();
  expect((await original.applyPolicy(json, { prune: true })).changes).toEqual([]);
  for (const text of [yaml, JSON.stringify(reversed(JSON.parse(json)))]) {
    const copy = await openAuthority({ now });
    await copy.applyPolicy(text);
    expect(await factsOf(copy)).toEqual(await factsOf(original));
    expect(await exported(copy)).toBe(yaml);
    await copy.close();
  }
  await original.close();
  return yaml;
}

test('export then apply reproduces every fact, in whatever order the file has them', async () => {
  let all = '';
  await fc.assert(
    fc.asyncProperty(fc.array(dice, { minLength: 150, maxLength: 200 }), async (steps) => {
      let time = START;
      const authority = await openAuthority({ now: () => time });
      for (const name of [...TENANTS, 'Gone']) await authority.createTenant(name);
      await authority.deleteTenant('Gone');
      for (const name of NAMES) await authority.tenant(name.split(/[@#%]/).at(-1)!).create(name);
      for (const each of steps) {
        time++;
        await step(authority, each).catch((error) => expect(error).toBeInstanceOf(CttmError));
      }
      all += await expectRoundTrip(authority, () => time);
    }),
    { seed: 6, numRuns: 40, endOnFailure: true },
  );
  for (const met of [
    'via: alpha',
    'via: beta',
    'via: gamma',
    'byRule',
    'scope: []',
    'suspended',
    'declined',
    'subject',
  ]) {
    expect(all).toContain(met);
  }
});

test('any valid name comes back as it was, and none can steer a terminal', async () => {
  const unit = fc.oneof(
    pick([...' :#@%-?[]{},&*!|>\'"`\\~.=<01ey\u2028\u202e\ufeff\uffff\u00a0']),
    fc.string({ unit: 'binary', maxLength: 1 }),
  );
  const isValid = (local: string) => {
    try {
      return Boolean(readName(`${local}@A`));
    } catch {
      return false;
    }
  };
  const names = fc.uniqueArray(fc.string({ unit, minLength: 1, maxLength: 6 }).filter(isValid), {
    selector: (name) => name.toLowerCase(),
    maxLength: 60,
    size: 'max',
  });
  await fc.assert(
    fc.asyncProperty(names, async (locals) => {
      const authority = await openAuthority();
      const users = locals.map((local) => `${local}@A`);
      await authority.applyPolicy(fileOf({ A: { users, grants: [{ what: 'tenant.admin#A', to: users }] } }));
      expect(await expectRoundTrip(authority)).not.toMatch(/[\u2028\u202e\ufeff]/);
    }),
    { seed: 6, numRuns: 60, endOnFailure: true },
  );
});
