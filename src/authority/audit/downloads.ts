import type { Moment } from '../../base/moment';
import type { Work } from '../../base/work';
import { type Cell, CsvWriter } from '../../files/csv/write';
import type { Entry } from '../../policy/facts/entries';
import { kindOf } from '../../policy/facts/names';
import { trustInWords } from '../../policy/facts/trusts';
import type { View } from '../../policy/facts/view';
import { differencesIn, effectInWords } from '../../policy/kinds/in-words';
import { nameInWords } from '../../policy/kinds/words';
import { type AuditEntry, type AuditFilter, showEntry } from '../../policy/shown/audit';
import type { ShownEffect, ShownFact } from '../../policy/shown/facts';
import { Review, type ReviewFilter, type ReviewItem } from '../../policy/shown/review';
import type { Hidden } from '../../policy/shown/sight';
import type { Edge } from '../../stores/archive';
import type { Store } from '../../stores/store';
import { entriesBefore, type Trail } from './trail';
import type { Pacer } from '../../engine/work/pacer';

// The access review and the audit trail, as CSV. Nothing is cut short here.

const REVIEW_HEADINGS = [
  'partner',
  'direction',
  'user',
  'reaches',
  'kind',
  'access',
  'granted',
  'granted to',
  'trust',
  'condition',
  'expires',
];
const AUDIT_HEADINGS = [
  'revision',
  'time',
  'actor',
  'key',
  'tenant',
  'action',
  'change',
  'kind',
  'name',
  'to',
  'before',
  'after',
  'in words',
];

const inWords = (name: string | Hidden, noun: string): string =>
  typeof name === 'string'
    ? nameInWords(name)
    : `${name.count} ${noun}${name.count === 1 ? '' : 's'} of ${name.tenant}`;

function* addItem(
  csv: CsvWriter,
  { partner, direction, what, to, trust, when, expiresAt, access }: ReviewItem,
): Work<void> {
  const conditions = [when, trust?.when].filter((each) => each !== undefined);
  const [expiry] = [expiresAt, trust?.expiresAt].filter((each) => each !== undefined).sort();
  const way: Cell[] = [
    nameInWords(what),
    to,
    trust ? trustInWords(trust) : 'none: a membership',
    conditions.length > 1 ? `(${conditions.join(') && (')})` : conditions[0],
    expiry && new Date(expiry),
  ];
  for (const { users, holds, conditional } of access) {
    for (const user of users) {
      for (const [names, how] of [
        [holds, 'held'],
        [conditional, 'conditional'],
      ] as const) {
        for (const name of names) {
          const kind = typeof name === 'string' ? kindOf(name) : 'not shown';
          yield csv.add([partner, direction, inWords(user, 'user'), inWords(name, 'name'), kind, how, ...way]);
        }
      }
    }
  }
}

/** A row for each user, each role or permission, and each way by which the one reaches the other. */
export function* reviewAsCsv(view: View, viewer: string, filter: ReviewFilter, moment: Moment): Work<string> {
  const [csv, review] = [new CsvWriter(REVIEW_HEADINGS), new Review(view, viewer, moment)];
  for (const crossing of yield* review.crossings(filter)) {
    const item = yield* review.item(crossing);
    if (item) yield* addItem(csv, item);
  }
  return csv.text;
}

const NAMING = {
  name: ['name', 'what', 'trustor', 'user', 'role', 'domain', 'tenant'],
  to: ['to', 'trustee', 'partner'],
};

function cellsOf({ before, after }: ShownEffect): Cell[] {
  const fact = (after ?? before) as ShownFact;
  const [name, to] = [NAMING.name, NAMING.to].map((fields) => fields.find((field) => field in fact));
  function termsOf(side: ShownFact | undefined): Cell {
    const terms = Object.entries(side ?? {}).filter(([field]) => ![name, to, 'kind'].includes(field));
    return terms.length > 0 ? JSON.stringify(Object.fromEntries(terms)) : undefined;
  }
  const valueOf = (field = ''): Cell => (fact as unknown as Record<string, string>)[field];
  return [
    !before ? 'added' : after ? 'changed' : 'deleted',
    fact.kind,
    valueOf(name),
    valueOf(to),
    termsOf(before),
    termsOf(after),
    [effectInWords({ before, after }), ...differencesIn({ before, after })].join('; '),
  ];
}

function actorOf({ actor }: AuditEntry): Cell {
  return typeof actor === 'object' ? `an admin of ${actor.tenant}` : actor;
}

function* addEntry(csv: CsvWriter, entry: Entry, viewer: string, filter: AuditFilter): Work<void> {
  for (const effect of entry.effects) {
    const shown = yield* showEntry({ ...entry, effects: [effect] }, viewer, filter);
    if (shown) {
      const { revision, at, keyId, tenant, action, effects } = shown;
      csv.add([revision, new Date(at), actorOf(shown), keyId, tenant, action, ...cellsOf(effects[0] as ShownEffect)]);
    }
    yield;
  }
}

/** A row for each effect, newest first. */
export async function auditAsCsv(store: Store, trail: Trail, filter: AuditFilter, pacer: Pacer): Promise<string> {
  const csv = new CsvWriter(AUDIT_HEADINGS);
  let edge: Edge | undefined;
  for await (const entry of entriesBefore(store, trail, Infinity, 200, (met) => (edge = met))) {
    await pacer.run(addEntry(csv, entry, trail.viewer.name, filter));
  }
  if (edge && edge.at > (filter.since ?? -Infinity)) {
    const blanks = (count: number): Cell[] => Array.from({ length: count });
    csv.add([edge.revision, new Date(edge.at), ...blanks(3), 'earlier changes are archived', ...blanks(7)]);
  }
  return csv.text;
}
