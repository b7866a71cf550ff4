import { EMPTY_LOG, type Position } from '../../policy/facts/entries';
import { CURRENT_FORMAT } from '../../policy/facts/format';
import { FIRST_FORMAT, NEWEST_FORMAT, requireKnownFormat } from '../format';
import { writeCopies, writeEffect } from './facts';
import type { Tables } from './folder';

/** The facts show every entry up to this position, and so many parts of the next. */
export interface Settled extends Position {
  parts: number;
}

/** Where the log ends, and how far the facts have followed it. */
interface Marks {
  head: Position;
  settled: Settled;
}

type Reading = Parameters<Tables['meta']['get']>[1];

const START: Marks = { head: EMPTY_LOG, settled: { ...EMPTY_LOG, parts: 0 } };

/** A head that no position leads to. An older process that reads it drops its copy, and can load no other. */
const DEAD_END: Position = { revision: 0, id: 'upgraded' };

/**
 * A running process of format 2 reads `format` before the head. If it does not know the number, it takes that for
 * an outage, and decides for its `maxStalenessMs`. So for a while after an upgrade `format` leads it to the dead end,
 * and the true number is under `upgrade`. After that, `format` tells a process that opens why it cannot.
 */
const LEADS_TO_DEAD_END = 2;
const LEADING_MS = 60_000;

interface RecentUpgrade {
  format: number;
  at: number;
}

/** True once `copies` is complete. */
export const PARTITIONED = 'partitioned';

export function readFormat({ meta }: Tables, reading?: Reading): number {
  const stated = meta.get('format', reading);
  requireKnownFormat(stated);
  const format = (meta.get('upgrade', reading) as RecentUpgrade | undefined)?.format ?? stated;
  requireKnownFormat(format);
  return format;
}

/** Each format keeps its marks out of the sight of older ones. */
const keyOf = (mark: keyof Marks, format: number): string => (format === FIRST_FORMAT ? mark : `${mark}${format}`);

export function readMark<M extends keyof Marks>(tables: Tables, mark: M, reading?: Reading): Marks[M] {
  return (tables.meta.get(keyOf(mark, readFormat(tables, reading)), reading) as Marks[M] | undefined) ?? START[mark];
}

export function writeMark<M extends keyof Marks>(tables: Tables, mark: M, value: Marks[M]): void {
  tables.meta.putSync(keyOf(mark, readFormat(tables)), value);
}

function endOlderFormats({ meta }: Tables, format: number): void {
  for (let older = FIRST_FORMAT; older < format; older++) {
    meta.putSync(keyOf('head', older), DEAD_END);
    meta.removeSync(keyOf('settled', older));
  }
}

/** In a transaction. */
export function moveToFormat(tables: Tables, format: number): void {
  const [head, settled] = [readMark(tables, 'head'), readMark(tables, 'settled')];
  tables.meta.putSync('format', LEADS_TO_DEAD_END);
  tables.meta.putSync('upgrade', { format, at: Date.now() } satisfies RecentUpgrade);
  writeMark(tables, 'head', head);
  writeMark(tables, 'settled', settled);
  endOlderFormats(tables, format);
}

/** In a transaction: states the true format, once older processes have had the time to come to the dead end. */
export function finishUpgrade({ meta }: Tables): void {
  const upgrade = meta.get('upgrade') as RecentUpgrade | undefined;
  if (!upgrade || Math.abs(Date.now() - upgrade.at) < LEADING_MS) return;
  meta.putSync('format', upgrade.format);
  meta.removeSync('upgrade');
}

/** In a transaction: starts a new store at the newest format, and refuses one that is newer still. */
export function prepareFormat(tables: Tables): void {
  if (tables.meta.get('format') !== undefined) {
    readFormat(tables);
    return finishUpgrade(tables);
  }
  tables.meta.putSync('format', NEWEST_FORMAT);
  endOlderFormats(tables, NEWEST_FORMAT);
  tables.meta.putSync(PARTITIONED, true);
  writeEffect(tables, { after: CURRENT_FORMAT });
  writeCopies(tables, { after: CURRENT_FORMAT });
}
