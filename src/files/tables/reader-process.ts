import { CttmError, type ErrorCode } from '../../base/errors';
import { LocatedError, type SourcePosition } from '../../base/source-positions';
import type { Reading } from '../csv/options';
import { outlineCsv, type TableOutline } from '../csv/outline';
import type { Table } from '../csv/table';
import { isWorkbook, tableIn, textOf } from './read';

export interface Question {
  wanted: 'table' | 'outline';
  bytes: Uint8Array;
  reading: Reading;
  unpackedBytes: number;
}

/** Pairs come a few at a time, so that taking them in never holds the other process's event loop. */
export type Answer =
  | { pairs: string }
  | { done: Omit<Table, 'pairs'> | TableOutline }
  | { code: ErrorCode; message: string; position: SourcePosition };

const BATCH = 500;

async function* answersTo({ wanted, bytes, reading, unpackedBytes }: Question): AsyncIterable<Answer> {
  try {
    const sheet = isWorkbook(bytes)
      ? await (await import('./workbook')).readSheet(bytes, reading, unpackedBytes, wanted === 'outline')
      : undefined;
    const source = sheet ?? textOf(bytes, reading);
    if (wanted === 'outline')
      return yield { done: { ...outlineCsv(source.text, reading), sheets: sheet?.sheets.slice(0, 200) } };
    const { pairs, ...rest } = tableIn(source, reading);
    for (let at = 0; at < pairs.length; at += BATCH) yield { pairs: JSON.stringify(pairs.slice(at, at + BATCH)) };
    yield { done: rest };
  } catch (error) {
    if (!(error instanceof CttmError)) throw error;
    const { refusal, position } = error instanceof LocatedError ? error : { refusal: error, position: {} };
    yield { code: error.code, message: refusal.message, position };
  }
}

process.once('message', async (question: Question) => {
  for await (const answer of answersTo(question)) await new Promise((sent) => process.send?.(answer, sent));
});
