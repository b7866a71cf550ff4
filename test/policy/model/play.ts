import { openAuthority } from 'cttm';
import { setTrustTypes } from '../../../src/policy/rules/trusts';
import { inOneStep } from '../../../src/base/work';
import { commitAsOperator } from '../../support/engine';
import { LITTLE_ROOM } from '../../support/example';
import { scratchFolder } from '../../support/scratch';
import { PERMISSIONS, USERS } from './histories';
import { NaiveModel } from './naive';

// More runs, or another seed: CTTM_RUNS=2000 CTTM_SEED=7 npm test -- test/policy/model
export const runs = (share = 1) => ({
  seed: Number(process.env.CTTM_SEED ?? 2013),
  numRuns: Math.ceil(share * Number(process.env.CTTM_RUNS ?? 60)),
});

export const codeOf = async (act) => {
  try {
    await act();
  } catch (error) {
    return error.code ?? error;
  }
};

export function actOnModel(model, step) {
  if (step.as) model.apply(step.as, step.changes, { force: step.force });
  else if (step.createTenant) model.createTenant(step.createTenant);
  else if (step.deleteTenant) model.deleteTenant(step.deleteTenant);
  else if (step.catalog) model.defineCatalog(step.catalog, step);
  else if (step.trustTypes) model.state.types = step.trustTypes;
  else model.now = step.clock;
}

export function actOnEngine(authority, step) {
  if (step.as) return authority.tenant(step.as, { force: step.force }).apply(step.changes);
  if (step.createTenant) return authority.createTenant(step.createTenant);
  if (step.deleteTenant) return authority.deleteTenant(step.deleteTenant);
  if (step.catalog) return authority.defineCatalog(step.catalog, { prune: step.prune, adopt: step.adopt });
  const plan = (context) => inOneStep(() => setTrustTypes(context, step.trustTypes));
  return step.trustTypes && commitAsOperator(authority, { action: 'trustTypes', plan });
}

/** Plays steps on both sides, which must refuse alike. */
export async function play(steps, test, options = {}, model = new NaiveModel()) {
  // With room for two tenants: CTTM_ON_DEMAND=1 npm test -- test/policy/model
  const onDemand = process.env.CTTM_ON_DEMAND ? { store: scratchFolder(), onDemand: LITTLE_ROOM } : {};
  const authority = await openAuthority({ ...onDemand, ...options, now: () => model.now });
  const advance = async (step) =>
    expect([step, await codeOf(() => actOnEngine(authority, step))]).toEqual([
      step,
      await codeOf(() => actOnModel(model, step)),
    ]);
  try {
    await test({ model, authority, advance, steps });
  } finally {
    await authority.close();
  }
}

export const pairsIn = (model, asked?) =>
  USERS.flatMap((user) => {
    const held = model.holdings(user, asked);
    return PERMISSIONS.filter((permission) => held.has(permission)).map((permission) => `${user} ${permission}`);
  });

export async function pairsWhere(ask) {
  const pairs = [];
  for (const user of USERS)
    for (const permission of PERMISSIONS) if (await ask(user, permission)) pairs.push(`${user} ${permission}`);
  return pairs;
}
