import { fork } from 'node:child_process';
import { dirname, join } from 'node:path';
import { entryOf } from '../../base/collections';
import { CttmError, quote } from '../../base/errors';
import { BYTES, hold } from '../../base/held';
import { Mutex } from '../../base/mutex';
import { LocatedError } from '../../base/source-positions';
import type { Work } from '../../base/work';
import { fold } from '../../policy/facts/names';
import type { Reading } from '../csv/options';
import { outlineCsv, type TableOutline } from '../csv/outline';
import type { Table } from '../csv/table';
import { inMegabytes, type TableBounds } from '../limits';
import { isWorkbook, readTable, textOf } from './read';
import type { Answer, Question } from './reader-process';

// The parsers cannot pause, so all but the shortest tables are read apart. A process and not a thread,
// since a thread that asks for too much memory at once takes the whole process down.

const LONGEST_READ_HERE = 1_024;

/** One process at a time bounds the memory that requests can take. An ordinary file does not wait for a huge one. */
const readers = { ordinary: new Mutex(), huge: new Mutex() };
const LONGEST_ORDINARY = 256 * 1024;

/** A tenant has one table at a time in those queues, so that its others do not go before another tenant's. */
const lines = new Map<string, { mutex: Mutex; length: number }>();

function inLineOf<T>(tenant: string, task: () => Promise<T>): Promise<T> {
  const line = entryOf(lines, tenant, () => ({ mutex: new Mutex(), length: 0 }));
  line.length++;
  return line.mutex.run(task).finally(() => --line.length === 0 && lines.delete(tenant));
}

function bytesOf(content: unknown, most: number): Uint8Array {
  if (typeof content !== 'string' && !ArrayBuffer.isView(content)) {
    throw new CttmError('invalid', `Pass the text or the bytes of a table, not ${quote(content)}.`);
  }
  if (Buffer.byteLength(content as string | Uint8Array) > most) {
    throw new CttmError('limit', `A table may be at most ${inMegabytes(most)} here. Split it.`);
  }
  // With its mark, text that has been decoded is not decoded again by `encoding`.
  if (typeof content === 'string') return Buffer.from(`\ufeff${content}`);
  return new Uint8Array(content.buffer, content.byteOffset, content.byteLength);
}

function askReader<T>(question: Question, { heapMb, ms }: TableBounds): Promise<{ done: T; batches: string[] }> {
  const file = join(dirname(require.resolve('cttm/package.json')), 'dist/src/files/tables/reader-process.js');
  return new Promise((resolve, reject) => {
    const execArgv = [`--max-old-space-size=${heapMb}`];
    const reader = fork(file, { execArgv, env: {}, serialization: 'advanced', stdio: 'ignore' });
    const timer = setTimeout(() => reader.kill('SIGKILL'), ms);
    const batches: string[] = [];
    reader.on('message', (answer: Answer) => {
      if ('pairs' in answer) return void batches.push(answer.pairs);
      if ('done' in answer) resolve({ done: answer.done as T, batches });
      else reject(new LocatedError(new CttmError(answer.code, answer.message), answer.position));
      reader.kill('SIGKILL');
    });
    reader.on('error', reject);
    reader.on('close', (status) => {
      clearTimeout(timer);
      if (status === 1) reject(new Error(`The process that reads tables failed: ${file}`));
      else
        reject(
          new CttmError('limit', 'This table takes too much time or memory to read. Save it as CSV, or split it.'),
        );
    });
    reader.send(question, () => undefined);
  });
}

function readApart<T>(
  wanted: Question['wanted'],
  bytes: Uint8Array,
  reading: Reading,
  bounds: TableBounds,
): Promise<{ done: T; batches: string[] }> {
  const question = { wanted, bytes, reading: { ...reading, onRow: undefined }, unpackedBytes: bounds.unpackedBytes };
  const reader = readers[bytes.length > LONGEST_ORDINARY ? 'huge' : 'ordinary'];
  return inLineOf(fold(reading.tenant ?? ''), () => reader.run(() => askReader<T>(question, bounds)));
}

function* pairsIn(batches: string[]): Work<Table['pairs']> {
  const pairs: Table['pairs'] = [];
  for (const batch of batches) {
    const before = pairs.length;
    yield hold(2 * batch.length + BYTES.object * (pairs.push(...(JSON.parse(batch) as Table['pairs'])) - before));
  }
  return pairs;
}

/** Reads a table of any format, and leaves the event loop free. `run` runs the long parts in slices. */
export async function loadTable(
  content: unknown,
  options: Reading,
  bounds: TableBounds,
  run: <T>(work: Work<T>) => Promise<T>,
): Promise<Table> {
  const [bytes, reading] = [bytesOf(content, bounds.bytes), { ...options, most: bounds.grants }];
  // The command has nobody else to serve, and splitting can make many grants of a few bytes.
  const isShort = bytes.length <= LONGEST_READ_HERE && reading.split === undefined;
  if (!isWorkbook(bytes) && (reading.isCommand || isShort)) return readTable(bytes, reading);
  const { done, batches } = await readApart<Omit<Table, 'pairs'>>('table', bytes, reading, bounds);
  return { ...done, pairs: await run(pairsIn(batches)) };
}

export async function loadOutline(content: unknown, reading: Reading, bounds: TableBounds): Promise<TableOutline> {
  const bytes = bytesOf(content, bounds.bytes);
  if (!isWorkbook(bytes) && bytes.length <= LONGEST_READ_HERE) return outlineCsv(textOf(bytes, reading).text, reading);
  return (await readApart<TableOutline>('outline', bytes, reading, bounds)).done;
}
