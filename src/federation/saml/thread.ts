import { once } from 'node:events';
import { dirname, join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { SamlConfig } from '@node-saml/node-saml';
import { entryOf } from '../../base/collections';
import { CttmError } from '../../base/errors';
import { SSO_LIMITS } from '../limits';
import type { SamlLink } from './link';

// Checking a signature takes time that grows faster than the document, and anyone can post one. So a
// message that is large, or encrypted and thus of unknown shape, is verified off the event loop.

const MOST_WAITING = 200;
const IDLE_MS = 60_000;

/** What the library has found to be signed. */
export interface Signed {
  assertionXml: string;
  inResponseTo?: unknown;
}

export interface Results {
  response: Signed;
  postedLogout: void;
  redirectedLogout: void;
  decrypt: string;
}

export interface Question {
  task: keyof Results;
  text: string;
  keys: string[];
  config?: SamlConfig;
}

interface Job {
  message: Question;
  resolve(value: never): void;
  reject(error: Error): void;
}

/** Each tenant's waiting jobs. The tenant whose turn is next comes first. */
const queues = new Map<string, Job[]>();
let worker: Worker | undefined;
let isBusy = false;
let idleTimer: NodeJS.Timeout | undefined;

function startWorker(): Worker {
  const file = join(dirname(require.resolve('cttm/package.json')), 'dist/src/federation/saml/worker.js');
  return new Worker(file, { execArgv: [] }).on('error', stopWorker);
}

function stopWorker(): void {
  void worker?.terminate();
  worker = undefined;
}

async function run({ message, resolve, reject }: Job): Promise<void> {
  const signal = AbortSignal.timeout(SSO_LIMITS.verifyMs);
  try {
    worker ??= startWorker();
    worker.postMessage(message);
    const [result] = (await once(worker, 'message', { signal })) as [{ value: never } | { error: string }];
    worker.unref();
    if ('error' in result) reject(new Error(result.error));
    else resolve(result.value);
  } catch (cause) {
    stopWorker();
    reject(new CttmError('unavailable', 'The message could not be verified in time.', { cause }));
  }
}

async function drain(): Promise<void> {
  isBusy = true;
  clearTimeout(idleTimer);
  // A Map's loop also visits what is set meanwhile, so a tenant that is set again goes to the back.
  for (const [tenant, queue] of queues) {
    const job = queue.shift();
    if (job) await run(job);
    queues.delete(tenant);
    if (queue.length > 0) queues.set(tenant, queue);
  }
  idleTimer = setTimeout(stopWorker, IDLE_MS).unref();
  isBusy = false;
}

function shedLoad(): void {
  const all = [...queues.values()];
  if (all.reduce((count, queue) => count + queue.length, 0) <= MOST_WAITING) return;
  const longest = all.reduce((a, b) => (b.length > a.length ? b : a));
  longest.pop()?.reject(new CttmError('unavailable', 'Too many messages wait to be verified.'));
}

/** Tenants take turns, and within one the shortest goes first, so that a flood holds up only itself. */
export function inThread<Task extends keyof Results>(
  { urls, keyPairs }: Pick<SamlLink, 'urls' | 'keyPairs'>,
  task: Task,
  text: string,
  config?: SamlConfig,
): Promise<Results[Task]> {
  return new Promise((resolve, reject) => {
    const queue = entryOf(queues, urls.entityId, (): Job[] => []);
    queue.push({ message: { task, text, config, keys: keyPairs.map((each) => each.privateKey) }, resolve, reject });
    queue.sort((a, b) => a.message.text.length - b.message.text.length);
    shedLoad();
    if (!isBusy) void drain();
  });
}
