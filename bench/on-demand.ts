// Times tenants on demand. The stores that it fills stay in .cache/on-demand for the next run.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bin } from '../package.json';
import { fillFolder, fillMongo } from './bulk-fill';
import { type Figures, onDemand, withAllHeld } from './on-demand-worker';
import { type Question, quizFor } from './questions';
import { mongod } from './servers/mongod';
import { ServerProcess } from './servers/process';
import { inProcess } from './task';

const ROOT = join(__dirname, '..');
const WORKER = join(__dirname, 'on-demand-worker.ts');
const COLD_CHECKS = 200;
const MOST_VISITS = 4_000;
/** Up to so many tenants, a process that holds all of them is timed too. */
const MOST_HELD_WHOLE = 1_000;

export type StoreKind = 'folder' | 'mongo';

export interface OnDemandFigures extends Figures {
  commandMs: number;
  allHeldNs?: number;
}

const tenantsIn = ({ user, permission }: Question): string[] =>
  [user, permission].map((name) => name.split(/[@%]/)[1]!);

/** No two of them name the same tenant. */
function coldQuestions(tenants: number): Question[] {
  const seen = new Set<string>();
  const isNew = (names: string[]): boolean => names.every((name) => !seen.has(name)) && names.every(seen.add, seen);
  return quizFor(tenants)
    .questions.filter((question) => isNew(tenantsIn(question)))
    .slice(0, COLD_CHECKS + 1);
}

/** Runs a task on a filled store. One whose filling was stopped is filled anew. */
async function withStore<R>(kind: StoreKind, tenants: number, task: (store: string) => Promise<R>): Promise<R> {
  const folder = join(ROOT, '.cache/on-demand', `${kind}-${tenants}`);
  const mark = `${folder}.filled`;
  if (!existsSync(mark)) rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const server = kind === 'mongo' ? Object.assign(new ServerProcess(() => mongod()), { folder }) : undefined;
  try {
    await server?.start();
    const store = server ? `mongodb://127.0.0.1:${server.port}/cttm` : folder;
    if (!existsSync(mark)) await (server ? fillMongo : fillFolder)(store, tenants);
    writeFileSync(mark, '');
    return await task(store);
  } finally {
    await server?.stop('SIGTERM');
  }
}

function commandMs(store: string, { user, permission }: Question): number {
  const began = performance.now();
  execFileSync(process.execPath, [join(ROOT, bin.cttm), 'check', user, permission, '--store', store]);
  return performance.now() - began;
}

export function timeOnDemand(kind: StoreKind, tenants: number): Promise<OnDemandFigures> {
  const questions = coldQuestions(tenants);
  const allowed = quizFor(tenants).questions.find((question) => question.allowed)!;
  return withStore(kind, tenants, async (store) => ({
    ...(await inProcess(WORKER, onDemand, store, questions, Math.min(MOST_VISITS, tenants))),
    commandMs: commandMs(store, allowed),
    allHeldNs:
      kind === 'folder' && tenants <= MOST_HELD_WHOLE
        ? await inProcess(WORKER, withAllHeld, store, questions.slice(1))
        : undefined,
  }));
}
