import { parentPort, workerData } from 'node:worker_threads';
import { Lexer } from 'yaml';
import { CttmError, type ErrorCode } from '../../base/errors';
import { LocatedError } from '../../base/source-positions';
import { yamlTokens } from './yaml-tokens';

export interface YamlQuestion {
  text: string;
  mostLexemes: number;
}

/** Tokens come as short JSON texts, which the other thread can take one at a time. */
export type YamlAnswer = { batches: string[] } | { code: ErrorCode; message: string; line?: number } | 'too long';

const BATCH = 1_000;

function answer({ text, mostLexemes }: YamlQuestion): YamlAnswer {
  // Counting takes no memory, and so refuses sooner than running out of it.
  const lexemes = new Lexer().lex(text);
  for (let count = 0; !lexemes.next().done;) if (++count > mostLexemes) return 'too long';
  try {
    const tokens = yamlTokens(text);
    const batches: string[] = [];
    for (let at = 0; at < tokens.length; at += BATCH) batches.push(JSON.stringify(tokens.slice(at, at + BATCH)));
    return { batches };
  } catch (error) {
    if (error instanceof LocatedError)
      return { code: error.code, message: error.refusal.message, line: error.position.line };
    if (error instanceof CttmError) return { code: error.code, message: error.message };
    throw error;
  }
}

parentPort?.postMessage(answer(workerData as YamlQuestion));
