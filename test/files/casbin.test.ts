import { newEnforcer, newModelFromString, StringAdapter } from 'casbin';
import fc from 'fast-check';
import { importTables } from '../../src/authority/files/table-import';
import { readTable } from '../../src/files/tables/read';
import { workspace } from '../cli/run';
import { engineOf } from '../support/engine';
import { open, refusal } from '../support/example';

const read = (text: string, tenant?: string) => readTable(Buffer.from(text), { format: 'casbin', tenant });

function modelOf(inDomains: boolean) {
  const fields = inDomains ? 'sub, dom, obj, act' : 'sub, obj, act';
  const holds = inDomains ? 'g(r.sub, p.sub, r.dom) && r.dom == p.dom' : 'g(r.sub, p.sub)';
  return newModelFromString(
    `[request_definition]\nr = ${fields}\n[policy_definition]\np = ${fields}\n[role_definition]\ng = _, _${inDomains ? ', _' : ''}
[policy_effect]\ne = some(where (p.eft == allow))\n[matchers]\nm = ${holds} && r.obj == p.obj && r.act == p.act`,
  );
}

const [USERS, ROLES] = [
  ['ann', 'bob@x.org', 'auth0|17'],
  ['r0', 'r1', 'r2', 'r3'],
];
const [DOMAINS, OBJECTS, ACTIONS] = [
  ['AVIS', 'UTSA'],
  ['/cars', 'a, b'],
  ['read', 'write'],
];
const one = (names: string[]) => fc.constantFrom(...names);
const link = fc
  .tuple(one([...USERS, ...ROLES]), one(ROLES), one(DOMAINS))
  .filter(([a, b]) => USERS.includes(a) || a < b);
const rule = fc.tuple(one([...USERS, ...ROLES]), one(DOMAINS), one(OBJECTS), one(ACTIONS));

test.each([
  { inDomains: false, tenant: 'AVIS' },
  { inDomains: true, tenant: 'AVIS' },
  { inDomains: true, tenant: undefined },
])('casbin decides the same, with %j', async ({ inDomains, tenant }) => {
  const verdicts = new Set<boolean>();
  const policies = fc.tuple(fc.array(rule, { minLength: 1, maxLength: 8 }), fc.array(link, { maxLength: 10 }));
  for (const [rules, links] of fc.sample(policies, { seed: 7, numRuns: 25 })) {
    const lines = [...rules.map((each) => ['p', ...each]), ...links.map((each) => ['g', ...each])];
    const text = lines
      .map((cells) => cells.filter((cell) => inDomains || !DOMAINS.includes(cell)))
      .map((cells) => cells.map((cell) => (cell.includes(',') ? `"${cell}"` : cell)).join(', '))
      .join('\n');
    const casbin = await newEnforcer(modelOf(inDomains), new StringAdapter(text));
    const authority = await open();
    await importTables(
      engineOf(authority),
      [read(text, tenant)],
      { tenant, dryRun: false },
      { onRow() {}, onChecked() {} },
    );
    for (const domain of inDomains ? DOMAINS : ['AVIS']) {
      for (const [user, object, action] of USERS.flatMap((u) =>
        OBJECTS.flatMap((o) => ACTIONS.map((a) => [u, o, a])),
      )) {
        const allowed = casbin.enforceSync(user, ...(inDomains ? [domain] : []), object, action);
        const here = await authority.check(`${user}@${tenant ?? domain}`, `${action}:${object}%${domain}`);
        expect({ text, user, domain, object, action, allowed: here }).toEqual({
          text,
          user,
          domain,
          object,
          action,
          allowed,
        });
        verdicts.add(allowed);
      }
    }
  }
  expect(verdicts.size).toBe(2);
});

const chain = (links: number) => Array.from({ length: links }, (_, at) => `g, r${at}, r${at + 1}`).join('\n');

test('a chain is refused from the length at which casbin stops', async () => {
  const allows = async (links: number) =>
    (await newEnforcer(modelOf(false), new StringAdapter(`${chain(links)}\np, r${links}, o, a`))).enforceSync(
      'r0',
      'o',
      'a',
    );
  expect([await allows(10), await allows(11)]).toEqual([true, false]);
  expect(read(chain(10), 'T').pairs).toHaveLength(10);
  expect(() => read(chain(11), 'T')).toThrow(/^Line 11: .*over 10 links/);
});

test.each([
  ['p, bob, data, read, deny', 'effect "deny"'],
  ['p, bob, /cars/*, read', 'is a pattern'],
  ['p, bob, /cars/:id, read', 'is a pattern'],
  ['p, bob, data, (GET)|(POST)', 'is a pattern'],
  ['p, 10.0.0.0/8, data, read', 'is a pattern'],
  ['g2, data, group', 'type g2'],
  ['p, bob, data', 'has 2 values'],
  ['p, Ann, data, write', 'would both be'],
  ['g, bob, tenant.admin', 'reserved'],
])('%s is refused by line', (line, message) => {
  const text = `# rules\np, ann, data, read, allow\n${line}`;
  expect(() => read(text, 'T')).toThrow(
    expect.objectContaining(refusal('invalid', new RegExp(`^Line 3: .*${message}`))),
  );
});

test('a name that is kept as text loses its marks, and names that look alike are told of', () => {
  const { pairs, notes } = read('g, bob, ="1-Mar"\np, ="1-Mar", data, read\np, bob., data, read', 'T');
  expect(pairs.slice(0, 2)).toMatchObject([{ what: '1-Mar#T' }, { to: '1-Mar#T' }]);
  expect(notes).toContainEqual(expect.stringContaining('"bob.@T" in line 3 look alike'));
});

test('the command makes a tenant of each domain', () => {
  const { cttm } = workspace({ 'policy.csv': 'p, admin, AVIS, cars, read\ng, bob, admin, AVIS\n' });
  expect(cttm('import policy.csv --format casbin --tenant UTSA').stderr).toContain('The tenant AVIS is new.');
  expect(cttm('check bob@UTSA read:cars%AVIS').stdout).toContain('allowed');
}, 60_000);
