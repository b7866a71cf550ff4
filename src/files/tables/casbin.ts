import { parse } from 'csv-parse/sync';
import { entryOf } from '../../base/collections';
import { CttmError, quote } from '../../base/errors';
import { at, invalidAt } from '../../base/source-positions';
import { someOf } from '../../base/values';
import {
  fold,
  fullName,
  isReserved,
  type NameKind,
  readName,
  readTenantName,
  sameName,
} from '../../policy/facts/names';
import type { Pair } from '../../policy/rules/pairs';
import { nameIn, textIn } from '../csv/cells';
import { notesOnLookalikes } from '../csv/lookalikes';
import type { Reading } from '../csv/options';
import { requireRoomFor, type Table } from '../csv/table';

// casbin's policy.csv, as its RBAC models read it: with or without domains, and comparing with ==.

interface Rule {
  line: number;
  type: 'p' | 'g';
  values: string[];
}

/** casbin follows no more links than this from a subject. */
const LONGEST_CHAIN = 10;

/** What its matchers take for more than itself: keyMatch, globs, regular expressions, ipMatch and eval. */
const PATTERN = /[*?|^$()[\]{}\\]|\/:|\.\+|^[\d.]+\/\d+$|^[\da-f]*:[\da-f:]*\/\d+$|\br\.(sub|obj|act)\b|[<>=!]=|&&/i;

const refusal = (message: string): CttmError => new CttmError('invalid', message);

function ruleIn(text: string, line: number): Rule {
  let cells: string[];
  try {
    cells = (parse(text, { trim: true, relax_quotes: true })[0] as string[]).map((cell) => cell.trim());
  } catch {
    throw refusal('A quote is out of place. Quote a whole value, and write a quote inside it twice.');
  }
  // A spreadsheet pads short rows.
  while (cells.at(-1) === '') cells.pop();
  const [type, ...values] = cells;
  if (type === 'p' || type === 'g') return { line, type, values };
  if (/^[pg]\d+$/.test(type ?? '')) throw refusal(`Rules of the type ${type} have no equivalent. Only p and g do.`);
  throw refusal(`A rule starts with "p," or "g,", and this line with ${quote(type ?? text)}.`);
}

const hasEffect = ({ values }: Rule): boolean => /^(allow|deny)$/i.test(values.at(-1) ?? '');

/** The model is not in the file, so the first rule that can tell says whether there are domains. */
function hasDomains(rules: Rule[]): boolean {
  const link = rules.find(({ type }) => type === 'g');
  if (link) return link.values.length > 2;
  return rules[0] !== undefined && rules[0].values.length - Number(hasEffect(rules[0])) > 3;
}

function fieldsOf(rule: Rule, inDomains: boolean): { subject: string; domain?: string; rest: string[] } {
  const shape = ['subject', ...(rule.type === 'g' ? ['role'] : ['object', 'action'])];
  if (inDomains) shape.splice(rule.type === 'g' ? 2 : 1, 0, 'domain');
  const values = [...rule.values];
  if (rule.type === 'p' && hasEffect(rule) && values.length > 3) {
    if (values.at(-1) !== 'allow') {
      throw refusal(
        `A rule with the effect ${quote(values.at(-1))} has no equivalent: cttm only allows. Remove it, and what it overrides.`,
      );
    }
    if (values.length > shape.length) values.pop();
  }
  if (values.length !== shape.length) {
    throw refusal(`This rule has ${values.length} values. In this file it must be: ${rule.type}, ${shape.join(', ')}.`);
  }
  for (const [index, value] of values.entries()) {
    const field = shape[index] as string;
    // A bar is usual in a user's id, as in auth0|17.
    if (PATTERN.test(field === 'subject' ? value.replace('|', '') : value)) {
      throw refusal(
        `The ${field} ${quote(value)} is a pattern, which has no equivalent. Write a rule for each name that it stands for.`,
      );
    }
    values[index] = nameIn(value, field);
  }
  const domain = inDomains ? values.splice(shape.indexOf('domain'), 1)[0] : undefined;
  return { subject: values[0] as string, domain, rest: values.slice(1) };
}

/** Refuses two things that casbin tells apart and that would be one here. */
class Spellings {
  private readonly firsts = new Map<string, { written: string; line: number }>();

  note(name: string, written: string, line: number): string {
    const first = entryOf(this.firsts, fold(name), () => ({ written, line }));
    if (first.written === written) return name;
    throw refusal(
      `${quote(written)} and ${quote(first.written)} in line ${first.line} would both be ${name}. Rename one.`,
    );
  }
}

/** casbin stops after ten links, where cttm would go on and allow more. */
function requireShortChains(links: Pair[]): void {
  const juniors = new Map<string, Pair[]>();
  for (const link of links) entryOf(juniors, link.to, () => []).push(link);
  for (const origin of juniors.keys()) {
    const depths = new Map([[origin, 0]]);
    for (const [name, depth] of depths) {
      for (const { what = '', row } of juniors.get(name) ?? []) {
        if (depths.has(what)) continue;
        depths.set(what, depth + 1);
        if (depth < LONGEST_CHAIN) continue;
        throw invalidAt(
          { line: row },
          `${what} is over ${LONGEST_CHAIN} links from ${origin}. casbin stops there, and cttm would not. Shorten the chain.`,
        );
      }
    }
  }
}

export function readCasbin(text: string, reading: Reading): Table {
  const { tenant, columns = {}, where = {}, ignore = [], split, header, sheet } = reading;
  if (Object.keys({ ...columns, ...where }).length + ignore.length > 0 || split || sheet || header === false) {
    throw refusal("casbin's policy has no columns to choose, filter or split. Leave those options out.");
  }
  const rules: Rule[] = [];
  for (const [index, line] of text.split('\n').entries()) {
    if (/^\s*#|^[\s,]*$/.test(line)) continue;
    reading.onRow?.(index + 1);
    requireRoomFor(rules.push(at({ line: index + 1 }, () => ruleIn(line, index + 1))), reading);
  }
  const inDomains = hasDomains(rules);
  const roles = new Set(rules.flatMap(({ type, values }) => (type === 'g' ? [textIn(values[1] ?? '')] : [])));
  const [spellings, direct] = [new Spellings(), new Set<string>()];
  const [pairs, links]: [Pair[], Pair[]] = [[], []];

  function take(rule: Rule): void {
    const { subject, domain = tenant, rest } = fieldsOf(rule, inDomains);
    if (domain === undefined) throw refusal('These rules have no domains. Name their tenant with --tenant.');
    const row = rule.line;
    const issuer = inDomains ? spellings.note(readTenantName(domain), domain, row) : domain;
    function nameOf(kind: NameKind, local: string, owner: string, written = local): string {
      const name = readName(fullName(kind, local, owner), [kind]);
      if (isReserved(name))
        throw refusal(`${quote(local)} is reserved here, and would mean more than it did. Rename it.`);
      return spellings.note(name, written, row);
    }
    const home = roles.has(subject) ? issuer : (tenant ?? issuer);
    let to = nameOf(roles.has(subject) ? 'role' : 'user', subject, home);
    const isGuest = !sameName(home, issuer);
    if (isGuest) pairs.push({ to, row, issuer: home });

    const [name = '', action] = rest;
    if (rule.type === 'g') {
      const link = { what: nameOf('role', name, issuer), to, row, issuer };
      if (link.what === to) return;
      links.push(link);
      pairs.push(link);
      return;
    }
    if (!roles.has(subject)) direct.add(subject);
    if (isGuest) {
      // Without a trust, only a membership reaches another tenant's user.
      const own = nameOf('role', `${subject.replace(/[@#%]/g, '_')} (direct)`, issuer, subject);
      pairs.push({ what: own, to, row, issuer });
      to = own;
    }
    pairs.push({ what: nameOf('permission', `${action}:${name}`, issuer, `${name}, ${action}`), to, row, issuer });
  }
  for (const rule of rules) at({ line: rule.line }, () => take(rule));
  requireShortChains(links);

  const homes = tenant ? `Its users are ${tenant}'s.` : 'Each domain has users of its own.';
  const notes = [
    rules.length === 0 && 'There are no rules.',
    inDomains && `Rules were read as: p, subject, domain, object, action. ${homes}`,
    direct.size > 0 && `Taken for users, since they have no members: ${someOf([...direct].map(quote))}.`,
    ...notesOnLookalikes(pairs, 'line'),
  ];
  return { pairs, notes: notes.filter((note) => note !== false), unit: 'line' };
}
