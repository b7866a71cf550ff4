// Times tenants on demand. The stores that it fills stay in .cache/on-demand for the next run.
// npx tsx bench/on-demand.ts [--users 100000] [--store folder|mongo] [--visits 4000]
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { bin } from '../package.json';
import { fillFolder, fillMongo } from './bulk-fill';
import { onDemand, withAllHeld } from './on-demand-worker';
import { type Question, quizFor } from './questions';
import { mongod } from './servers/mongod';
import { ServerProcess } from './servers/process';
import { inProcess } from './task';
import { USERS } from './workload';

const ROOT = join(__dirname, '..');
const WORKER = join(__dirname, 'on-demand-worker.ts');
const COLD_CHECKS = 200;
/** Up to so many tenants, a process that holds all of them is timed too. */
const MOST_HELD_WHOLE = 1_000;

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
async function withStore(kind: string, tenants: number, task: (store: string) => Promise<void>): Promise<void> {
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
    await task(store);
  } finally {
    await server?.stop('SIGTERM');
  }
}

function commandMs(store: string, { user, permission }: Question): number {
  const began = performance.now();
  execFileSync(process.execPath, [join(ROOT, bin.cttm), 'check', user, permission, '--store', store]);
  return performance.now() - began;
}

async function main(): Promise<void> {
  const text = { type: 'string' } as const;
  const { values } = parseArgs({ options: { users: text, store: text, visits: text } });
  const [tenants, asked] = [Math.round(Number(values.users ?? 100_000) / USERS), Number(values.visits ?? 4_000)];
  const kinds = ['folder', 'mongo'].filter((kind) => kind === (values.store ?? kind));
  if (!(tenants >= 10 && asked >= 0) || kinds.length === 0) {
    throw new Error('Give --users 1000 or more, --store folder or mongo, and a number of --visits.');
  }
  execFileSync('npm', ['run', '--silent', 'prebench'], { cwd: ROOT, stdio: 'inherit' });
  const [questions, visits] = [coldQuestions(tenants), Math.min(asked, tenants)];
  console.log(`${tenants * USERS} users; ${cpus().length} × ${cpus()[0]?.model}; Node.js ${process.version}`);

  for (const kind of kinds) {
    await withStore(kind, tenants, async (store) => {
      const figures = await inProcess(WORKER, onDemand, store, questions, visits);
      const cold = figures.coldMs.toSorted((a, b) => a - b);
      const at = (share: number): string => cold[Math.ceil(cold.length * share) - 1]!.toFixed(1);
      const isComparable = kind === 'folder' && tenants <= MOST_HELD_WHOLE;
      const whole = isComparable && (await inProcess(WORKER, withAllHeld, store, questions.slice(1)));
      const lines = [
        `First answer: ${figures.firstMs.toFixed(0)} ms from openAuthority, ${figures.firstRssMb.toFixed(0)} MB resident`,
        `cttm check, start to end: ${commandMs(
          store,
          questions.find(({ allowed }) => allowed)!,
        ).toFixed(0)} ms`,
        `Cold check: p50 ${at(0.5)} ms, p95 ${at(0.95)} ms, of ${cold.length}`,
        `Held check: ${figures.heldNs.toFixed(0)} ns${whole ? `; with everything held ${whole.toFixed(0)} ns` : ''}`,
        `After ${visits} tenants: ${figures.fullMb.toFixed(0)} MB held, ${figures.fullRssMb.toFixed(0)} MB resident`,
      ];
      console.log([kind === 'mongo' ? 'MongoDB' : 'A folder', ...lines].join('\n  '));
    });
  }
}

void main();
