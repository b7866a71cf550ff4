import { randomUUID } from 'node:crypto';
import { stringify } from 'csv-stringify/sync';
import { unzipSync, zipSync } from 'fflate';
import readSheets from 'read-excel-file/node';
import { CttmError, quote } from '../../base/errors';
import { someOf } from '../../base/values';
import { how, type Reading } from '../csv/options';
import { inMegabytes } from '../limits';

// This runs only in the reader's process: a few bytes of a workbook can ask for any amount of memory.

export interface Sheet {
  /** As CSV, with a line for each row. */
  text: string;
  sheets: string[];
  notes: string[];
}

/** What the library passes over, and a person who looks at the sheet does not. */
const UNCLEAR: [RegExp, string][] = [
  [
    /<(\w+:)?row\s[^<>]*\bhidden=["'](1|true)/,
    'has hidden rows, as a filter leaves them. Show them or delete them, so that it is clear which count',
  ],
  [
    /<(\w+:)?mergeCell\s[^<>]*ref=["'][A-Z]+(?!1:)(\d+):[A-Z]+(?!\2["'])\d/,
    'has cells that are merged across rows. Unmerge them, and fill in each row',
  ],
  [
    /<(\w+:)?c\s(?![^<>]*\bt=["']str)[^<>]*>\s*<\1f\b[^<>]*>([^<]*<\/\1f>)?\s*(<\1v\s*\/>|<\1v><\/\1v>)?\s*<\/\1c>/,
    'has formulas that have not been calculated. Open it in a spreadsheet, and save it again',
  ],
];

/** Nothing is unpacked past the size that the archive declares, and those sizes are added up first. */
function unpack(bytes: Uint8Array, most: number): Record<string, Uint8Array> {
  let total = 0;
  return unzipSync(bytes, {
    filter({ name, size, originalSize }) {
      if (!/\.xml(\.rels)?$/.test(name)) return false;
      if ((total += Math.max(size, originalSize, 1_024)) <= most) return true;
      throw new CttmError(
        'limit',
        `A workbook may unpack to at most ${inMegabytes(most)}. Save the sheet as CSV, or split it.`,
      );
    },
  });
}

/** An unclear sheet becomes one cell that stands for its fault, so that it is refused only if it is the one to read. */
function prepared(part: Uint8Array, faults: Map<string, string>): Uint8Array {
  const xml = Buffer.from(part).toString();
  if (!/<(\w+:)?sheetData\b/.test(xml)) return part;
  const fault = UNCLEAR.find(([sign]) => sign.test(xml))?.[1];
  // The library would give an error such as #N/A as an empty cell.
  if (!fault) return Buffer.from(xml.replace(/(<(?:\w+:)?c\s[^<>]*\bt=["'])e(?=["'])/g, '$1str'));
  const mark = randomUUID();
  faults.set(mark, fault);
  return Buffer.from(
    `<worksheet><sheetData><row r="1"><c r="A1" t="str"><v>${mark}</v></c></row></sheetData></worksheet>`,
  );
}

/** Dates and rounded numbers are written as a spreadsheet shows them, so that they are refused as names. */
function textOf(cell: unknown): string {
  if (cell instanceof Date) return cell.toUTCString().slice(5, 16).replaceAll(' ', '-');
  if (typeof cell === 'number' && Math.abs(cell) >= 1e15) return cell.toExponential().toUpperCase();
  if (typeof cell === 'boolean') return cell ? 'TRUE' : 'FALSE';
  return String(cell ?? '').replace(/\r\n?|\n/g, '\u2028');
}

async function sheetsIn(
  bytes: Uint8Array,
  most: number,
  faults: Map<string, string>,
): Promise<{ sheet: string; data: unknown[][] }[]> {
  try {
    const parts = Object.entries(unpack(bytes, most)).map(([name, part]) => [name, prepared(part, faults)]);
    // Packed anew, so that the library sees nothing but what has been measured.
    const all = await readSheets(Buffer.from(zipSync(Object.fromEntries(parts), { level: 0 })));
    return all.filter(({ data }) => data.length > 0);
  } catch (error) {
    if (error instanceof CttmError) throw error;
    throw new CttmError(
      'invalid',
      'This is not an .xlsx workbook, or it is damaged. Save it again as .xlsx or as CSV.',
    );
  }
}

export async function readSheet(
  bytes: Uint8Array,
  reading: Reading,
  most: number,
  mayTakeFirst: boolean,
): Promise<Sheet> {
  const faults = new Map<string, string>();
  const filled = await sheetsIn(bytes, most, faults);
  const sheets = filled.map(({ sheet }) => sheet);
  const name = reading.sheet ?? (filled.length === 1 || mayTakeFirst ? sheets[0] : undefined);
  const data = filled.find(({ sheet }) => sheet.toLowerCase() === name?.toLowerCase())?.data;
  if (filled.length === 0) throw new CttmError('invalid', 'The workbook is empty.');
  if (!data) {
    throw new CttmError(
      'invalid',
      `The workbook's filled sheets are ${someOf(sheets.map(quote))}. Name one ${how('sheet', reading)}.`,
    );
  }
  const fault = faults.get(String(data[0]?.[0]));
  if (fault) throw new CttmError('invalid', `The sheet ${quote(name)} ${fault}.`);
  const numbered = data.findIndex((row) => row.some((cell) => typeof cell === 'number'));
  return {
    text: stringify(
      data.map((row) => row.map(textOf)),
      { quoted_string: true },
    ),
    sheets,
    notes: numbered < 0 ? [] : [`Numbers, as in row ${numbered + 1}, are read without their format: 007 may be 7.`],
  };
}
