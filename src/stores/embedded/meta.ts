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

/** A head that no position leads to. A process of format 1 that reads it drops its copy, and can load no other. */
const DEAD_END: Position = { revision: 0, id: 'format 2' };

/** True once `copies` is complete. */
export const PARTITIONED = 'partitioned';

export const isAtNewestFormat = ({ meta }: Tables): boolean => meta.get('format') === NEWEST_FORMAT;

function keyOf({ meta }: Tables, mark: keyof Marks, reading?: Reading): string {
  const format = meta.get('format', reading);
  requireKnownFormat(format);
  return format === FIRST_FORMAT ? mark : `${mark}${format}`;
}

export function readMark<M extends keyof Marks>(tables: Tables, mark: M, reading?: Reading): Marks[M] {
  return (tables.meta.get(keyOf(tables, mark, reading), reading) as Marks[M] | undefined) ?? START[mark];
}

export function writeMark<M extends keyof Marks>(tables: Tables, mark: M, value: Marks[M]): void {
  tables.meta.putSync(keyOf(tables, mark), value);
}

/** In a transaction. A running process of format 1 never looks at `format` again, so the marks move out of its sight. */
export function moveToNewestFormat(tables: Tables): void {
  const [head, settled] = [readMark(tables, 'head'), readMark(tables, 'settled')];
  tables.meta.putSync('format', NEWEST_FORMAT);
  writeMark(tables, 'head', head);
  writeMark(tables, 'settled', settled);
  tables.meta.putSync('head', DEAD_END);
  tables.meta.removeSync('settled');
}

/** In a transaction: starts a new store at the newest format, and refuses one that is newer still. */
export function prepareFormat(tables: Tables): void {
  const format = tables.meta.get('format');
  if (format !== undefined) return requireKnownFormat(format);
  tables.meta.putSync('format', NEWEST_FORMAT);
  tables.meta.putSync('head', DEAD_END);
  tables.meta.putSync(PARTITIONED, true);
  writeEffect(tables, { after: CURRENT_FORMAT });
  writeCopies(tables, { after: CURRENT_FORMAT });
}
