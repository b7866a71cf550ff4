import type { Authority, Preview, Tenant } from '../../index';
import type { Applied } from '../../authority/files/policy-file-reports';
import { printApplied } from '../difference';
import { allOf } from '../pages';
import type { Shared } from '../shared';
import { reading } from '../stores';

export interface ChangeOptions extends Shared {
  tenant?: string;
  dryRun?: boolean;
}

/** What `--expires` takes to lift an expiry. */
export const NEVER = 'never';

function accessInWords({ totals }: Preview): string[] {
  const counts = [
    ['gain access', totals.usersGaining],
    ['lose access', totals.usersLosing],
    ['gain access under a condition', totals.usersGainingConditionally],
    ['lose access under a condition', totals.usersLosingConditionally],
  ] as const;
  return counts.flatMap(([verb, count]) => (count ? `${count} user${count > 1 ? 's' : ''} would ${verb}.` : []));
}

function keysInWords({ keysLeft = [] }: Preview): string[] {
  return keysLeft.map((key) => `The key ${key.id}, which ${key.issuedBy} issued, would go on working.`);
}

export type Call = <Result>(tenant: Tenant<Result>) => Promise<Result>;

/** Makes one change as a tenant, or tries it out, and tells what it did. */
export async function makeChange(
  authority: Authority,
  name: string,
  call: Call,
  { dryRun, ifRevision }: { dryRun?: boolean; ifRevision?: number },
): Promise<Applied> {
  if (dryRun) {
    const preview = await call(authority.tenant(name, { dryRun }));
    const { revision, effects: changes, totals, warnings = [] } = preview;
    const cut = changes.length < totals.effects ? [`Only ${changes.length} of ${totals.effects} are listed.`] : [];
    return {
      revision,
      changed: totals.effects > 0,
      changes,
      notes: [...warnings, ...accessInWords(preview), ...keysInWords(preview), ...cut],
    };
  }
  const tenant = authority.tenant(name, { ifRevision });
  const { revision, changed, warnings = [] } = await call(tenant);
  const changes = changed ? await allOf((after) => tenant.effects(revision, { after })) : [];
  return { revision, changed, changes, notes: warnings };
}

/** These changes need tenants that exist, so they never make a store. */
export async function runChange(
  options: ChangeOptions,
  task: (authority: Authority) => Promise<Applied>,
): Promise<Applied> {
  const applied = await reading(options, task);
  printApplied(applied, options);
  return applied;
}
