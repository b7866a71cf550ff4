import { tenantDocument, wholeDocument } from '../files/policy/document';
import { loadPolicy, type Origin } from '../files/policy/load';
import type { PolicyFile } from '../files/policy/read';
import type { Syntax } from '../files/text/tokens';
import { write } from '../files/text/write';
import { CttmError, quote } from '../base/errors';
import { located } from '../base/source-positions';
import { applyStatement } from '../policy/rules/statements';
import { readFlag, readOptions } from '../base/values';
import { existingTenant, type View } from '../policy/facts/view';
import type { Work } from '../base/work';
import type { Engine } from './engine';
import { Pacer } from './pacer';
import { type Applied, commitAndReport, noteUnnamed } from './policy-file-reports';
import { fetchStatedMetadata, ssoStater } from './policy-file-sso';
import type { Acting, ChangeRequest } from './requests';
import { ssoOptionsOf } from './sso/settings';

export interface ApplyPolicyOptions {
  /** Also deletes what the file leaves out of the tenants that it names. */
  prune?: boolean;
  /** Change nothing, and tell what would happen. */
  dryRun?: boolean;
  /** What errors call the file. */
  fileName?: string;
}

export function readPolicyFile(source: unknown, origin: Origin): Promise<PolicyFile> {
  return loadPolicy(source, origin, (work) => new Pacer().run(work));
}

/** Applies a file as the operator, in one change. */
export async function applyPolicyFile(
  engine: Engine,
  file: PolicyFile,
  { prune = false, dryRun, fileName }: ApplyPolicyOptions,
): Promise<Applied> {
  const metadata = await fetchStatedMetadata(engine, file, { fileName });
  return commitAndReport(engine, { action: 'applyPolicy', dryRun }, function* (context, notes) {
    try {
      yield* applyStatement(context, file, {
        caller: 'operator',
        prune,
        stateSso: ssoStater(engine, 'operator', metadata, notes),
      });
    } catch (error) {
      throw located(error, { file: fileName });
    }
    if (prune) yield* noteUnnamed(context, file, notes);
  });
}

/** Applies a tenant's own part as that tenant, under the ordinary rules. */
export async function partPlan(
  engine: Engine,
  file: PolicyFile,
  { tenant, caller, prune }: Pick<Acting, 'caller'> & { tenant: string; prune: boolean },
): Promise<ChangeRequest['plan']> {
  const metadata = await fetchStatedMetadata(engine, file, { as: tenant });
  return (context) =>
    applyStatement(context, file, { as: tenant, caller, prune, stateSso: ssoStater(engine, caller, metadata) });
}

export async function applyPolicy(engine: Engine, source: unknown, options: unknown): Promise<Applied> {
  const given = readOptions(options, ['prune', 'dryRun', 'fileName'], 'applyPolicy');
  const { fileName } = given;
  if (fileName !== undefined && typeof fileName !== 'string') {
    throw new CttmError('invalid', `fileName must be a text, not ${quote(fileName)}.`);
  }
  const manner = { prune: readFlag(given.prune, 'prune'), dryRun: readFlag(given.dryRun, 'dryRun'), fileName };
  return applyPolicyFile(engine, await readPolicyFile(source, { fileName }), manner);
}

/** The whole policy, or one tenant's part, as a file. The same policy always gives the same text. */
export function* exportPolicy(view: View, tenant: string | undefined, syntax: Syntax): Work<string> {
  const document = yield* tenant === undefined
    ? wholeDocument(view, ssoOptionsOf)
    : tenantDocument(view, existingTenant(view, tenant), ssoOptionsOf);
  return yield* write(document, syntax);
}
