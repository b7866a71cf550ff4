import type { Applied } from '../../authority/files/policy-file-reports';
import { CttmError } from '../../base/errors';
import { type Authority, parseName } from '../../index';
import type { TrustRef } from '../../policy/facts/facts';
import { sameName } from '../../policy/facts/names';
import { readTrustType, STATE_IN_WORDS, trustInWords } from '../../policy/facts/trusts';
import type { ListedTrust } from '../../policy/shown/trusts';
import { EXIT } from '../output';
import { allOf } from '../pages';
import { type Call, type ChangeOptions, makeChange, NEVER, runChange } from './changing';

interface Options extends ChangeOptions {
  scope?: string[];
  all?: boolean;
  addToScope?: string[];
  removeFromScope?: string[];
  prune?: boolean;
  suspend?: boolean;
  resume?: boolean;
  expires?: string;
  when?: string;
}

function trustorOf({ tenant, scope, addToScope, removeFromScope }: Options): string {
  if (tenant !== undefined) return tenant;
  const [name] = scope ?? addToScope ?? removeFromScope ?? [];
  if (name !== undefined) return parseName(name).tenant;
  throw new CttmError('invalid', 'Say which tenant trusts, with --tenant or by the names in --scope.');
}

async function find(authority: Authority, { trustor, trustee, type }: TrustRef): Promise<ListedTrust | undefined> {
  const trusts = await allOf((after) => authority.tenant(trustor).trusts({ partner: trustee, after }));
  return trusts.find((each) => each.type === type && sameName(each.trustor, trustor));
}

async function create(authority: Authority, ref: TrustRef, options: Options): Promise<Applied> {
  const { scope, all, addToScope, removeFromScope, suspend: suspended, resume, expires, when, dryRun } = options;
  if ((!scope && !all) || addToScope || removeFromScope || resume) {
    throw new CttmError('not_found', `${trustInWords(ref)} does not exist. To state it, give --scope, or --all.`);
  }
  const terms = { scope, suspended, when, expiresAt: expires === NEVER ? undefined : expires };
  const call: Call = (tenant) => tenant.trust(ref.trustee, ref.type, terms);
  const tried = await makeChange(authority, ref.trustor, call, { dryRun: true });
  if (dryRun) return tried;
  // If somebody has stated it meanwhile, stating it again would drop their terms.
  if (tried.changes.some(({ before }) => before)) return update(authority, ref, options);
  return makeChange(authority, ref.trustor, call, { ifRevision: tried.revision });
}

async function update(authority: Authority, ref: TrustRef, options: Options): Promise<Applied> {
  const { all, addToScope, removeFromScope, suspend, resume, expires, when, prune, dryRun } = options;
  const scope = all ? null : options.scope;
  const [suspended, expiresAt] = [resume ? false : suspend, expires === NEVER ? null : expires];
  const terms = { scope, addToScope, removeFromScope, suspended, expiresAt, when };
  const call: Call = (tenant) => tenant.updateTrust(ref.trustee, ref.type, terms);
  if (scope === undefined || prune) return makeChange(authority, ref.trustor, call, { dryRun });

  const { revision, deletedGrants, totals } = await call(authority.tenant(ref.trustor, { dryRun: true }));
  const [first] = deletedGrants;
  if (!first) return makeChange(authority, ref.trustor, call, { dryRun, ifRevision: revision });
  const others = totals.deletedGrants > 1 ? `, and ${totals.deletedGrants - 1} more` : '';
  throw new CttmError(
    'conflict',
    `The new scope would delete the grant of ${first.what} to ${first.to}${others}. To do that, add --prune. To keep what it covers, use --add-to-scope.`,
  );
}

export async function trust(trustee: string, type: string, options: Options): Promise<void> {
  const ref = { trustor: trustorOf(options), trustee, type: readTrustType(type) };
  await runChange(options, async (authority) => {
    const applied = await ((await find(authority, ref)) ? update : create)(authority, ref, options);
    const state = !options.dryRun && !options.suspend && (await find(authority, ref))?.state;
    if (state && state !== 'live') applied.notes.push(`${trustInWords(ref)} ${STATE_IN_WORDS[state]}.`);
    return applied;
  });
}

export async function untrust(trustee: string, given: string, options: ChangeOptions): Promise<void> {
  const [trustor, type] = [trustorOf(options), readTrustType(given)];
  const { changed } = await runChange(options, async (authority) => {
    const applied = await makeChange(authority, trustor, (tenant) => tenant.untrust(trustee, type), options);
    if (!applied.changed) applied.notes.push(`${trustInWords({ trustor, trustee, type })} does not exist.`);
    return applied;
  });
  if (!changed) process.exitCode = EXIT.no;
}
