import { once } from 'node:events';
import { dirname, join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { CttmError } from '../../base/errors';
import { Mutex } from '../../base/mutex';
import { LocatedError } from '../../base/source-positions';
import { type Bounds, FILE_LIMITS, inMegabytes } from '../limits';
import { jsonTokens } from './json-tokens';
import type { Token } from './tree';
import type { YamlAnswer, YamlQuestion } from './yaml-worker';

export type Syntax = 'yaml' | 'json';

/** Longer YAML would hold the event loop, since its parser cannot pause. */
const LONGEST_YAML_IN_THIS_THREAD = 8_192;
const LEXEMES_PER_MB = 4_000;

/** One thread at a time bounds the memory that requests can take. An ordinary file does not wait for a huge one. */
const threads = { ordinary: new Mutex(), huge: new Mutex() };
const LONGEST_ORDINARY_YAML = 256 * 1024;

const tooLarge = (fault: string): CttmError =>
  new CttmError('limit', `${fault} Split it by tenant, or use JSON, which may be far larger.`);

async function askWorker(text: string, mostLexemes: number): Promise<YamlAnswer> {
  const file = join(dirname(require.resolve('cttm/package.json')), 'dist/src/files/text/yaml-worker.js');
  const worker = new Worker(file, {
    workerData: { text, mostLexemes } satisfies YamlQuestion,
    execArgv: [],
    resourceLimits: { maxOldGenerationSizeMb: mostLexemes / LEXEMES_PER_MB },
  });
  try {
    return ((await once(worker, 'message')) as [YamlAnswer])[0];
  } catch (error) {
    const isOutOfMemory = (error as NodeJS.ErrnoException).code === 'ERR_WORKER_OUT_OF_MEMORY';
    throw isOutOfMemory ? tooLarge('This YAML takes too much memory to read.') : error;
  }
}

function* unpack(batches: string[]): Iterable<Token> {
  for (const batch of batches) yield* JSON.parse(batch) as Token[];
}

export function syntaxOf(text: string, fileName = ''): Syntax {
  if (/\.ya?ml$/i.test(fileName)) return 'yaml';
  return /\.json$/i.test(fileName) || /^\s*\{/.test(text) ? 'json' : 'yaml';
}

export async function tokensOf(text: string, syntax: Syntax, { lexemes }: Bounds): Promise<Iterable<Token>> {
  if (syntax === 'json') return jsonTokens(text);
  if (text.length <= LONGEST_YAML_IN_THIS_THREAD) return (await import('./yaml-tokens')).yamlTokens(text);
  if (text.length > FILE_LIMITS.yamlBytes) throw tooLarge(`YAML may be at most ${inMegabytes(FILE_LIMITS.yamlBytes)}.`);

  const answer = await threads[text.length > LONGEST_ORDINARY_YAML ? 'huge' : 'ordinary'].run(() =>
    askWorker(text, lexemes),
  );
  if (answer === 'too long') throw tooLarge(`YAML may hold about ${Math.floor(lexemes / 6)} list items here.`);
  if ('batches' in answer) return unpack(answer.batches);
  throw new LocatedError(new CttmError(answer.code, answer.message), { line: answer.line });
}
