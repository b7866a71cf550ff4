import { tenantDocument, wholeDocument } from '../../files/policy/document';
import { loadPolicy, type Origin } from '../../files/policy/load';
import type { PolicyFile } from '../../files/policy/read';
import type { Syntax } from '../../files/text/tokens';
import { write } from '../../files/text/write';
import { REQUEST_BOUNDS } from '../../files/limits';
import { CttmError } from '../../base/errors';
import { located } from '../../base/source-positions';
import { applyStatement } from '../../policy/rules/statements';
import { readChoice, readFlag, readOptions, readText } from '../../base/values';
import { existingTenant, type View } from '../../policy/facts/view';
import type { Work } from '../../base/work';
import type { Preview } from '../../policy/shown/preview';
import type { Budget } from '../../engine/work/budget';
import { type CatalogOptions, notesOn, readAdopt } from '../catalog/catalog';
import type { Engine } from '../../engine/engine';
import { Pacer } from '../../engine/work/pacer';
import { type Applied, commitAndReport, noteUnnamed } from './policy-file-reports';
import { fetchStatedMetadata, ssoStater } from './policy-file-sso';
import type { Committed } from '../../engine/requests';
import type { ActingTenant } from '../operations/acting';
import { ssoOptionsOf } from '../sso/settings';

export interface ApplyPolicyOptions {
  /** Also deletes what the file leaves out of the tenants that it names. */
  prune?: boolean;
  /** Whether a role that a tenant already has becomes that of the file's catalog. */
  adopt?: CatalogOptions['adopt'];
  /** Change nothing, and tell what would happen. */
  dryRun?: boolean;
  /** What errors call the file. */
  fileName?: string;
}

export interface ExportOptions {
  /** By default JSON. */
  format?: Syntax;
}

export interface PartOptions extends Pick<ApplyPolicyOptions, 'prune'> {
  /** By default it is told from the content. */
  format?: Syntax;
}

const SYNTAXES = ['json', 'yaml'] as const;
const LONGEST_PATH = 4_096;

export function readPolicyFile(source: unknown, origin: Origin, budget?: Budget): Promise<PolicyFile> {
  const pacer = new Pacer(budget);
  return loadPolicy(source, origin, (work) => pacer.run(work));
}

/** Applies a file as the operator, in one change. */
export async function applyPolicyFile(
  engine: Engine,
  file: PolicyFile,
  { prune = false, adopt, dryRun, fileName }: ApplyPolicyOptions,
): Promise<Applied> {
  if (Array.isArray(adopt) && adopt.length > 0 && !file.catalog) {
    throw new CttmError('invalid', 'adopt names roles, but the file has no catalog to adopt them into.');
  }
  const metadata = await fetchStatedMetadata(engine, file, { fileName });
  return commitAndReport(engine, { action: 'applyPolicy', dryRun }, function* (context, notes) {
    try {
      yield* applyStatement(context, file, {
        caller: 'operator',
        prune,
        adopt,
        onCatalog: (report) => notes.push(...notesOn(report)),
        stateSso: ssoStater(engine, 'operator', metadata, notes),
      });
    } catch (error) {
      throw located(error, { file: fileName });
    }
    notes.push(...context.draft.warnings);
    if (prune) yield* noteUnnamed(context, file, notes);
  });
}

export async function applyPolicy(engine: Engine, source: unknown, options: unknown): Promise<Applied> {
  const given = readOptions(options, ['prune', 'adopt', 'dryRun', 'fileName'], 'applyPolicy');
  const fileName = readText(given.fileName, 'fileName', LONGEST_PATH);
  const manner = {
    prune: readFlag(given.prune, 'prune'),
    adopt: readAdopt(given.adopt),
    dryRun: readFlag(given.dryRun, 'dryRun'),
    fileName,
  };
  return applyPolicyFile(engine, await readPolicyFile(source, { fileName }), manner);
}

/** Applies a tenant's own part as that tenant, under the ordinary rules. */
export async function applyPart(acting: ActingTenant, source: unknown, options: unknown): Promise<Committed | Preview> {
  const given = readOptions(options, ['prune', 'format'], 'applyPolicy');
  const [prune, syntax] = [readFlag(given.prune, 'prune') ?? false, readChoice(given.format, 'format', SYNTAXES)];
  const { engine, tenant } = acting;
  const { caller } = acting.options;
  await acting.requireMayChange();
  const budget = acting.budget();
  return budget.during(async () => {
    const file = await readPolicyFile(source, { syntax, bounds: REQUEST_BOUNDS }, budget);
    const stateSso = ssoStater(engine, caller, await fetchStatedMetadata(engine, file, { as: tenant }));
    const manner = { as: tenant, caller, prune, stateSso };
    return acting.change('applyPolicy', (context) => applyStatement(context, file, manner), budget);
  });
}

const readSyntax = (options: unknown): Syntax =>
  readChoice(readOptions(options, ['format'], 'exportPolicy').format, 'format', SYNTAXES) ?? 'json';

export function exportWhole(engine: Engine, options: unknown): Promise<string> {
  const syntax = readSyntax(options);
  return engine.read((view) => exportPolicy(view, undefined, syntax));
}

export function exportPart(acting: ActingTenant, options: unknown): Promise<string> {
  const syntax = readSyntax(options);
  return acting.read((view, tenant) => exportPolicy(view, tenant, syntax));
}

/** The whole policy, or one tenant's part, as a file. The same policy always gives the same text. */
export function* exportPolicy(view: View, tenant: string | undefined, syntax: Syntax): Work<string> {
  const document = yield* tenant === undefined
    ? wholeDocument(view, ssoOptionsOf)
    : tenantDocument(view, existingTenant(view, tenant), ssoOptionsOf);
  return yield* write(document, syntax);
}
