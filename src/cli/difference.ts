import type { Applied } from '../authority/files/policy-file-reports';
import type { ShownEffect, ShownFact } from '../policy/shown/facts';
import { trustInWords } from '../policy/facts/trusts';
import { catalogDifference } from './catalog-lines';
import { printJson, printLines, printNote } from './output';

/** How many additions a real run lists. What it replaces or deletes is always listed. */
const MOST_ADDITIONS = 50;

function subjectOf(fact: ShownFact): string {
  switch (fact.kind) {
    case 'format':
      return `format ${fact.version}`;
    case 'settings':
      return 'trust types';
    case 'catalog':
      return 'catalog';
    case 'sharing':
      return `attributes that ${fact.tenant} shares with ${fact.partner}`;
    case 'invitation':
      return `invitation ${fact.id} to ${fact.role}`;
    case 'retired':
      return `record that the tenant ${fact.name} was deleted`;
    case 'grant':
      return `grant ${fact.what} to ${fact.to}`;
    case 'trust':
      return trustInWords(fact);
    case 'answer':
      return `answer to ${trustInWords(fact)}`;
    case 'key':
      return `key ${fact.id} of ${fact.user}`;
    case 'sso':
      return `sign-in settings of ${fact.tenant}`;
    case 'binding':
      return `binding of ${fact.user} to a person at its provider`;
    case 'scimKeys':
      return `SCIM keys of ${fact.tenant}`;
    case 'scimResource':
      return `SCIM's record of ${fact.name}`;
    case 'scimTombstone':
      return `record that SCIM ${fact.renamed ? 'renamed' : 'deleted'} ${fact.user}`;
    case 'domain':
      return `domain ${fact.domain} of ${fact.tenant}`;
    default:
      return `${fact.kind} ${fact.name}`;
  }
}

function termsOf(fact: ShownFact): string {
  const terms: unknown[] = [
    fact.kind === 'settings' && (fact.trustTypes.join(', ') || 'none'),
    fact.kind === 'tenant' && fact.requireConsent && 'requires consent',
    fact.kind === 'tenant' && fact.redirectUris && `redirect URIs [${fact.redirectUris.join(', ')}]`,
    fact.kind === 'grant' && fact.via && `issued by ${fact.issuer} under ${fact.via}`,
    fact.kind === 'grant' && fact.byRule && 'by a sign-in rule',
    fact.kind === 'trust' && (fact.scope ? `scope [${fact.scope.join(', ')}]` : 'no scope, so it covers all'),
    fact.kind === 'trust' && fact.suspended && 'suspended',
    fact.kind === 'answer' && fact.answer,
    fact.kind === 'key' && fact.roles && `roles [${fact.roles.join(', ')}]`,
    fact.kind === 'catalog' && `version ${fact.version}`,
    fact.kind === 'role' && fact.adopted && "the catalog's",
    fact.kind === 'user' && fact.label && `label ${JSON.stringify(fact.label)}`,
    fact.kind === 'user' && fact.attributes && `attributes ${JSON.stringify(fact.attributes)}`,
    fact.kind === 'user' && fact.suspended && 'suspended',
    fact.kind === 'sharing' && fact.names.join(', '),
    'when' in fact && `when ${JSON.stringify(fact.when)}`,
    'expiresAt' in fact && `expires ${fact.expiresAt}`,
  ];
  return terms.filter(Boolean).join(', ');
}

/** A fact on one line, with any more terms. */
export function factInWords(fact: ShownFact, ...more: unknown[]): string {
  const terms = [termsOf(fact), ...more].filter(Boolean).join(', ');
  return `${subjectOf(fact)}${terms && ` (${terms})`}`;
}

function linesOf(effect: ShownEffect): string[] {
  const [before, after] = [effect.before, effect.after].map((fact) => (fact?.kind === 'catalog' ? fact : undefined));
  return [lineOf(effect), ...catalogDifference(before, after).map((line) => `  ${line}`)];
}

function lineOf({ before, after }: ShownEffect): string {
  const fact = (after ?? before) as ShownFact;
  const terms = termsOf(fact);
  if (!before || !after) return `${after ? '+' : '-'} ${factInWords(fact)}`;
  const was = termsOf(before);
  if (fact.kind === 'user' && was === terms) return `~ ${subjectOf(fact)} (now bound to a subject)`;
  return `~ ${subjectOf(fact)}${was === terms ? '' : ` (${was || 'plain'}) -> (${terms || 'plain'})`}`;
}

const KINDS = [
  'settings',
  'catalog',
  'tenant',
  'retired',
  'user',
  'role',
  'permission',
  'trust',
  'answer',
  'grant',
  'sharing',
  'invitation',
  'key',
  'sso',
  'binding',
  'domain',
];

/** In an order that does not depend on the file's. */
function sorted(changes: ShownEffect[]): ShownEffect[] {
  const keyOf = (fact: ShownFact): string =>
    `${KINDS.indexOf(fact.kind).toString(36)}${subjectOf(fact)}${termsOf(fact)}`;
  return changes
    .map((change) => ({ change, key: keyOf((change.after ?? change.before) as ShownFact) }))
    .sort((a, b) => (a.key < b.key ? -1 : 1))
    .map(({ change }) => change);
}

/** Prints what a change did, or would do. */
export function printApplied(applied: Applied, { json = false, dryRun = false }): void {
  const { revision, notes } = applied;
  const changes = sorted(applied.changes);
  const added = changes.filter(({ before }) => !before);
  const changed = changes.filter(({ before, after }) => before && after);
  const deleted = changes.filter(({ after }) => !after);
  for (const note of notes) printNote(`Note: ${note}`);
  if (json) {
    const counts = { added: added.length, changed: changed.length, deleted: deleted.length };
    return printJson({ revision, dryRun, ...counts, notes, changes });
  }
  if (changes.length === 0) return printLines(['No changes.']);

  const shown = dryRun ? added : added.slice(0, MOST_ADDITIONS);
  const counts = `${added.length} added, ${changed.length} changed, ${deleted.length} deleted`;
  printLines([
    ...shown.flatMap(linesOf),
    ...(shown.length < added.length ? [`+ and ${added.length - shown.length} more`] : []),
    ...[...changed, ...deleted].flatMap(linesOf),
    dryRun ? `Dry run, so nothing was written: ${counts}.` : `Revision ${revision}: ${counts}.`,
  ]);
}
