import { EventEmitter } from 'node:events';
import { type Authority, openAuthority } from 'cttm';
import fc from 'fast-check';
import { accessFor } from '../../../src/authority/access/access';
import { opening, PERMISSIONS, step, TENANTS, USERS } from '../../policy/model/histories';
import { engineOf } from '../../support/engine';
import { LITTLE_ROOM } from '../../support/example';
import { MONGO, useMongo } from '../../support/mongo';
import { describeWith } from '../../support/programs';
import { scratchFolder } from '../../support/scratch';
import { crowdOut, noteLoads } from './support';

// More runs, or another seed: CTTM_RUNS=2000 CTTM_SEED=7 npm run test:outside -- test/engine/demand/same-answers
const runs = (share: number) => ({
  seed: Number(process.env.CTTM_SEED ?? 2013),
  numRuns: Math.ceil(share * Number(process.env.CTTM_RUNS ?? 60)),
  endOnFailure: true,
});
jest.setTimeout(3_600_000);

const turn = fc.record({
  step,
  isOwn: fc.boolean(),
  user: fc.constantFrom(...USERS),
  permission: fc.constantFrom(...PERMISSIONS),
});
const outcomeOf = (call: unknown) =>
  Promise.resolve(call).catch(({ code, index, stack }) => (code ? { code, index } : stack));

function act(authority: Authority, step, dryRun = false) {
  if (step.as) return authority.tenant(step.as).apply(step.changes, { dryRun });
  if (step.deleteTenant) return authority.tenant(step.deleteTenant, { dryRun }).delete();
  if (step.catalog) return authority.defineCatalog(step.catalog, { prune: step.prune, adopt: step.adopt, dryRun });
  return !dryRun && step.createTenant && authority.createTenant(step.createTenant).then(() => 'created');
}

/** Lists that are in no stated order, such as a preview's effects, come in the order in which facts were loaded. */
const inOrder = (value: unknown) =>
  JSON.stringify(value, (_, each) => (Array.isArray(each) ? each.map(inOrder).sort() : each));

/** As a route sees it behind a guard on that permission, when every other tenant has been pushed out since. */
async function behindGuard(authority: Authority, user: string, permission: string) {
  const [engine, response, caller] = [engineOf(authority), new EventEmitter(), { user }];
  await engine.tenantPins.keepDuring(response, caller, [permission]);
  await crowdOut(authority);
  const access = accessFor(engine, caller);
  const answers = [access.has(permission), access.permissions(permission.at(-1)!), access.filter(permission)];
  response.emit('close');
  return answers;
}

const QUESTIONS: Record<string, (authority: Authority, user: string, permission: string) => unknown> = {
  check: (authority, user, permission) => authority.check(user, permission),
  again: (authority, user, permission) => authority.check(user, permission),
  async all(authority, user) {
    const answers = [];
    for (const permission of PERMISSIONS) answers.push(`${permission} ${await authority.check(user, permission)}`);
    return answers;
  },
  behindGuard,
  explain: async (authority, user, permission) => (await authority.explain(user, permission)).allowed,
  permissionsOf: (authority, user) => authority.permissionsOf(user),
  holdersOf: (authority, _, permission) => authority.holdersOf(permission),
  grants: (authority, user) => authority.tenant(user.at(-1)!).grants(),
  trusts: (authority, user) => authority.tenant(user.at(-1)!).trusts(),
};

function sameAnswers(freshStore: () => string, share: number) {
  test('every answer, list, preview and refusal is as with everything held, whoever writes', async () => {
    let loads = 0;
    await fc.assert(
      fc.asyncProperty(opening, fc.array(turn, { minLength: 30, maxLength: 50, size: 'max' }), async (first, turns) => {
        let time = 0;
        const where = { store: freshStore(), now: () => time };
        const [whole, lean] = [await openAuthority(where), await openAuthority({ ...where, onDemand: LITTLE_ROOM })];
        const reads = noteLoads(lean);
        const compare = async (what: string, ask: (authority: Authority) => unknown) =>
          expect([what, inOrder(await outcomeOf(ask(lean)))]).toEqual([what, inOrder(await outcomeOf(ask(whole)))]);
        try {
          for (const each of first) await outcomeOf(act(whole, each));
          for (const { step, isOwn, user, permission } of turns) {
            time = step.clock ?? time;
            await compare('preview', (authority) => act(authority, step, true));
            // Loads are under way while the change is made.
            const asking = TENANTS.map((tenant) => lean.check(`u@${tenant}`, permission));
            await Promise.all([outcomeOf(act(isOwn ? lean : whole, step)), ...asking]);
            await Promise.all([whole, lean].map((authority) => engineOf(authority).refresh()));
            for (const [what, ask] of Object.entries(QUESTIONS)) {
              await compare(what, (authority) => ask(authority, user, permission));
            }
          }
          await compare('tenants', (authority) => authority.tenants());
          await compare('export', (authority) => authority.exportPolicy());
          expect(engineOf(lean).view.gaps).toBeDefined();
          loads += reads.length;
        } finally {
          await Promise.all([whole.close(), lean.close()]);
        }
      }),
      runs(share),
    );
    expect(loads).toBeGreaterThan(100 * runs(share).numRuns);
  });
}

describe('in a folder', () => sameAnswers(scratchFolder, 0.1));

describeWith([MONGO], 'on MongoDB', () => {
  const server = useMongo();
  sameAnswers(() => server.freshUrl(), 0.01);
});
