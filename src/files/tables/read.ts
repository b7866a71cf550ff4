import { CttmError } from '../../base/errors';
import type { Reading } from '../csv/options';
import { readCsv, type Table } from '../csv/table';
import { decode } from '../text/decode';
import { readCasbin } from './casbin';

export const isWorkbook = (bytes: Uint8Array): boolean =>
  Buffer.from(bytes.subarray(0, 4)).toString('hex') === '504b0304';

export function textOf(bytes: Uint8Array, { encoding, sheet }: Reading): { text: string; notes: string[] } {
  if (sheet !== undefined) throw new CttmError('invalid', 'This is not a workbook, so it has no sheets.');
  const { text, note } = decode(bytes, { encoding, mayAssume: true });
  return { text, notes: note ? [note] : [] };
}

export function tableIn({ text, notes }: { text: string; notes: string[] }, reading: Reading): Table {
  const table = (reading.format === 'casbin' ? readCasbin : readCsv)(text, reading);
  return { ...table, notes: [...notes, ...table.notes] };
}

/** Reads a file that is text, without pausing. */
export const readTable = (bytes: Uint8Array, reading: Reading): Table => tableIn(textOf(bytes, reading), reading);
